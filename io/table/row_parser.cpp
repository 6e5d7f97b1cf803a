#include "io/table/row_parser.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/ids/unwrapping.hpp"
#include "io/table/call_exports.hpp"
#include "io/table/evidence.hpp"
#include "io/table/preamble.hpp"
#include "io/table/quick_rows.hpp"
#include "io/text/members.hpp"
#include "io/text/strings.hpp"
#include "io/time/spells.hpp"

namespace shoal {
namespace {

constexpr std::uint64_t kLastStep = 1'000'000'000'000'000;

// With digits of another script, or with spaces or apostrophes between the thousands.
std::optional<double> parse_typeset_number(std::string_view text, DecimalMark mark) {
  std::string room;
  std::string digits(composed(text, room));
  const std::size_t end = std::min(digits.find_first_of(".,"), digits.size());
  for (std::size_t at = end; at > 4 && contains(" '", digits[at - 4]); at -= 4) digits.erase(at - 4, 1);
  return parse_number(digits, mark);
}

class RowParser {
 public:
  RowParser(std::string_view text, std::uint64_t offset, const Layout& layout, const Zone& zone, Names& names)
      : records_(text, layout.dialect, kMostFields),
        quick_(layout, zone),
        layout_(layout),
        columns_(layout.columns),
        zone_(zone),
        names_(names),
        text_(text),
        offset_(offset),
        takes_ids_as_they_are_(!layout.two_mode && !layout.normalizer) {
    block_.rows.reserve(text.size() / 12);
  }

  RowBlock run() {
    while (!block_.runaway && next_unclean_record()) {
      fields_ = records_.fields();
      if (records_.starts_as_comment() && !could_be_data()) {
        ++block_.counts.comment;
      } else if ((fields_.empty() || fields_[0].empty()) && records_.is_empty() &&
                 records_.defect() != Defect::kTooManyFields) {
        ++block_.counts.blank;
      } else if (is_well_formed()) {
        if (records_.next_line() > records_.line() + 1 && has_rows_within()) ++block_.counts.swallowing;
        parse_row();
      }
    }
    block_.lines = records_.next_line();
    block_.counts.used = block_.rows.size();
    return std::move(block_);
  }

 private:
  bool next_unclean_record() {
    const std::size_t rows_before = block_.rows.size();
    const std::size_t bytes = quick_.read(records_.rest(), records_.next_line(), block_);
    records_.skip(bytes, block_.rows.size() - rows_before);
    return records_.next();
  }

  std::string_view field(std::size_t column) const { return field_at(fields_, column); }

  bool could_be_data() const {
    const std::string_view first = fields_[0];
    const std::size_t width = layout_.header.empty() && !layout_.shows_weight ? 2 : columns_.most_fields;
    const std::vector<std::string> words(fields_.begin(), fields_.end());
    return layout_.ids_are_words && (columns_.source == 0 || columns_.target == 0) && first.size() > 1 &&
           !is_blank(first[1]) && !is_comment_mark(first[1]) && fields_.size() >= columns_.fewest_fields &&
           fields_.size() <= width && !names_both_ends(words);
  }

  // Joined files repeat their header, at times with its byte-order mark.
  bool repeats_header() const {
    const auto repeats = [&](const std::vector<std::string>& names) {
      const auto same = [&](std::size_t column) {
        return field(column).substr(field(column).starts_with("\uFEFF") ? 3 : 0) ==
               (column < names.size() ? names[column] : "");
      };
      const bool has_ends = !field(columns_.source).empty() && !field(columns_.target).empty();
      return !names.empty() && same(columns_.source) && same(columns_.target) &&
             (has_ends || (same(columns_.weight) && std::ranges::all_of(columns_.time, same)));
    };
    return repeats(layout_.header) || repeats(layout_.type_row);
  }

  // Someone may be called Total, and have a sound row or a bad weight.
  bool is_total(Cause cause) const {
    const auto label = std::ranges::find_if_not(fields_, &std::string_view::empty);
    if (label == fields_.end() || !is_label_of_total(*label)) return false;
    const auto column = static_cast<std::size_t>(label - fields_.begin());
    return cause == Cause::kFieldCount || field(columns_.source).empty() || field(columns_.target).empty() ||
           (cause == Cause::kTime && column == columns_.time[0]);
  }

  [[gnu::cold]] bool reject(Cause cause, std::string message) {
    // Text that was copied from a page of Markdown ends with its fence.
    if (repeats_header() || records_.record() == "```") {
      ++block_.counts.header;
    } else if (is_total(cause)) {
      ++block_.counts.header;
      ++block_.counts.totals;
    } else if (cause == Cause::kId && layout_.exchange.is_exchange) {
      ++block_.counts.without_party;
    } else {
      block_.bad.push_back({records_.line(), cause, std::move(message),
                            std::string(records_.record().substr(0, kChunkBytes))});
    }
    return false;
  }

  [[gnu::cold]] bool has_rows_within() const {
    return std::ranges::all_of(split(records_.record(), '\n'), [&](const std::string& line) {
      return static_cast<std::size_t>(std::ranges::count(line, layout_.dialect.separator)) + 1 ==
             fields_.size();
    });
  }

  // Where the fields are as many as usual, those around such a quote are in their places.
  bool has_quotes_only_in_unused_fields() const {
    const auto is_used = [&](std::size_t column) {
      return column == columns_.source || column == columns_.target || column == columns_.weight ||
             column == columns_.op || column == columns_.until ||
             std::ranges::count(columns_.time, column) > 0 ||
             std::ranges::count(layout_.conditions, column, &Condition::column) > 0;
    };
    std::size_t filled = fields_.size();
    while (filled > layout_.width && fields_[filled - 1].empty()) --filled;
    return records_.defect() == Defect::kInnerQuote &&
           (filled == layout_.width || fields_.size() == layout_.header.size()) &&
           std::ranges::none_of(records_.doubtful_fields(), is_used);
  }

  bool is_well_formed() {
    if (records_.defect() == Defect::kRunawayQuote) block_.runaway = records_.line();
    if (records_.defect() == Defect::kTooManyFields) {
      return reject(Cause::kFieldCount,
                    fmt::format("the row has more than the limit of {} fields; check its line ends",
                                with_commas(kMostFields)));
    }
    if (records_.defect() == Defect::kBadMembers && is_nested_too_deep(records_.record()))
      return reject(Cause::kQuoting, describe_deep_nesting());
    if (records_.defect() == Defect::kBadMembers)
      return reject(Cause::kQuoting,
                    fmt::format("this is no whole record of the format, {}; mend it", layout_.format_name));
    if (records_.defect() != Defect::kSound && !has_quotes_only_in_unused_fields()) {
      return reject(Cause::kQuoting,
                    "a quote does not close at the end of its field; write a quote inside a field as \"\"");
    }
    while (fields_.size() > columns_.most_fields && fields_.back().empty())
      fields_ = fields_.first(fields_.size() - 1);
    if (fields_.size() >= columns_.fewest_fields && fields_.size() <= columns_.most_fields) return true;
    const bool few = fields_.size() < columns_.fewest_fields;
    return reject(
        Cause::kFieldCount,
        fmt::format(
            "the row has {} field{} where {} were expected; mend it, or check --separator and --columns",
            fields_.size(), fields_.size() == 1 ? "" : "s",
            few ? columns_.fewest_fields : columns_.most_fields));
  }

  [[gnu::always_inline]] bool read_id(std::string_view text, bool is_source, Name& name) {
    if (const std::optional<Name> code = Names::inline_code(text); code && takes_ids_as_they_are_) {
      name = *code;
      return true;
    }
    return read_text_id(text, is_source, name);
  }

  // Sets `targets_` only for a list.
  bool read_targets(InputRow& row) {
    const std::string_view text = dialled_party(layout_.exchange, fields_, columns_.target);
    const std::optional<std::vector<std::string>> listed =
        recipients_in(text, field(columns_.source), layout_.lists);
    if (!listed) return read_id(text, false, row.target);
    for (const std::string& id : *listed) {
      if (!read_id(id, false, targets_.emplace_back())) return false;
    }
    ++(listed->empty() ? block_.counts.without_party : block_.counts.lists);
    return !listed->empty();
  }

  bool read_text_id(std::string_view text, bool is_source, Name& name) {
    if (text.empty())
      return reject(Cause::kId, fmt::format("the {} is empty; fill it in", is_source ? "source" : "target"));
    if (repeats_header() || (is_source && text == field(columns_.target) &&
                             lower_case(text).starts_with("total") && is_label_of_total(text)))
      return reject(Cause::kFieldCount, "");
    if (!is_utf8(text) || contains(text, '\0')) {
      return reject(
          Cause::kEncoding,
          fmt::format("the id {} is not UTF-8; name the file's code page, as in --encoding windows-1252",
                      quote(text)));
    }
    if (layout_.normalizer) text = scratch_ = (*layout_.normalizer)(text);
    name = layout_.two_mode ? names_.code_on_side(text, is_source) : names_.code(text);
    return true;
  }

  // A vertex on its own has no column to tell its side.
  bool read_id_with_side(Name& name) {
    const std::string_view text = field(columns_.source);
    if (text.starts_with("left:") || text.starts_with("right:"))
      return read_text_id(text.substr(text.find(':') + 1), text.starts_with("left:"), name);
    return reject(
        Cause::kChange,
        fmt::format("the vertex {} could be on either side; put left: or right: before it", quote(text)));
  }

  bool read_weight(double& weight) {
    const std::string_view text = field(columns_.weight);
    if (columns_.weight == kNoColumn || (text.empty() && columns_.weight_is_optional)) return true;
    std::optional<double> number = parse_number(text, layout_.decimal);
    // A third column without a name may as well be the time of day.
    if (!number && !columns_.weight_is_optional) number = parse_duration(text);
    if (!number) number = parse_typeset_number(text, layout_.decimal);
    if (!number || !(*number >= 0) || std::isinf(*number))
      return reject(Cause::kWeight, describe_bad_weight(text, number));
    if (layout_.decimal == DecimalMark::kUnknown && layout_.dialect.separator != ',') {
      block_.shows_comma =
          block_.shows_comma || (contains(text, ',') && decimal_mark_of(text) == DecimalMark::kComma);
      block_.guesses_point = block_.guesses_point || (text.size() > 4 && text[text.size() - 4] == '.' &&
                                                      decimal_mark_of(text) == DecimalMark::kUnknown);
    }
    block_.weighted = true;
    weight = *number;
    return true;
  }

  bool read_time(std::string_view text, Micros& time) {
    const std::optional<Zone::Instant> instant = layout_.time_format.parse(text, zone_);
    if (!instant) {
      return reject(
          Cause::kTime,
          fmt::format(
              "{} is not a time, where the file has {}; mend it, or check --time-format and --timezone",
              quote(text), layout_.time_format.describe()));
    }
    if (instant->fit == Zone::Fit::kSkipped) {
      return reject(Cause::kTime,
                    fmt::format("the clocks skipped {} in this time zone; check --timezone", quote(text)));
    }
    block_.counts.repeated_hour += instant->fit == Zone::Fit::kRepeated ? 1 : 0;
    time = instant->time;
    return true;
  }

  bool read_until(InputRow& row) {
    const std::string_view text = field(columns_.until);
    row.until = kOpenEnd;
    if (text.empty() || is_null_word(text) || text.starts_with("9999-") ||
        lower_case(text).starts_with("inf"))
      return true;
    if (!read_time(text, row.until)) return false;
    return row.until >= row.time ||
           reject(Cause::kTime,
                  fmt::format("the end {} is before the start; mend it, or leave it empty for no end",
                              quote(text)));
  }

  bool read_spells() {
    const std::string_view cell = field(columns_.until);
    for (const SpellText& text : parse_spells(cell, layout_.spells == Layout::Spells::kMoments)) {
      Spell& spell = spells_.emplace_back(Spell{0, kOpenEnd});
      if (text.start.empty())
        return reject(Cause::kTime, fmt::format("{} has no start; give it one", quote(cell)));
      if (!read_time(text.start, spell.start) || (!text.end.empty() && !read_time(text.end, spell.until)))
        return false;
      if (text.excludes_start)
        spell.start = moment_after(text.start, spell.start, layout_.time_format, zone_);
      if (text.excludes_end && !text.end.empty()) --spell.until;
      if (spell.until < spell.start)
        return reject(Cause::kTime, fmt::format("{} ends before it starts; mend it", quote(cell)));
    }
    spells_ = once_in_a_step(std::move(spells_), layout_.step, zone_);
    return !spells_.empty() || reject(Cause::kTime, "the edge has no times; fill them in");
  }

  bool read_times(InputRow& row) {
    if (layout_.spells != Layout::Spells::kNo) return read_spells();
    if (!columns_.time.empty() && !read_time(time_text(fields_, columns_, scratch_), row.time)) return false;
    return columns_.until == kNoColumn || read_until(row);
  }

  bool read_operator(InputRow& row) {
    const Operator sign = operator_of(field(columns_.op));
    if (sign == Operator::kUnknown)
      return reject(Cause::kChange,
                    fmt::format("the operator {} is neither + nor -; mend it", quote(field(columns_.op))));
    const bool takes_all = sign == Operator::kRemoves && field(columns_.weight).empty();
    if (sign != Operator::kAdds)
      row = make_row(takes_all ? Op::kRemoveEdge : Op::kTakeWeight, 0, 0, 1, 0, row.line);
    return true;
  }

  bool read_personal_ends(InputRow& row) {
    const std::optional<bool> comes_in = is_incoming(field(columns_.source));
    if (!comes_in)
      return reject(Cause::kId, fmt::format("the direction {} is neither in nor out; mend it",
                                            quote(field(columns_.source))));
    row.file = *comes_in ? 1 : 0;
    return read_text_id(*comes_in ? field(columns_.target) : std::string_view(layout_.owner), true,
                        row.source) &&
           read_text_id(*comes_in ? std::string_view(layout_.owner) : field(columns_.target), false,
                        row.target);
  }

  bool read_ends(InputRow& row) {
    if (!layout_.owner.empty()) return read_personal_ends(row);
    const bool is_of_vertex = is_vertex_op(row.operation());
    if (!(layout_.two_mode && is_of_vertex ? read_id_with_side(row.source)
                                           : read_id(field(columns_.source), true, row.source)))
      return false;
    row.target = row.source;
    return is_of_vertex || read_targets(row);
  }

  bool is_wanted() {
    for (const Condition& condition : layout_.conditions) {
      const std::string_view value = field(condition.column);
      const std::optional<bool> holds = condition.holds_for(value);
      if (!holds)
        return reject(
            Cause::kNumber,
            fmt::format("--where compares {} with a number, and it is none; mend it, or test another column",
                        quote(value)));
      if (*holds) continue;
      ++(repeats_header() ? block_.counts.header : block_.counts.filtered_out);
      return false;
    }
    return true;
  }

  bool read_change(InputRow& row) {
    const std::optional<std::uint64_t> step = parse_digits(field(columns_.time[0]));
    if (!step || *step > kLastStep) {
      return reject(Cause::kChange,
                    fmt::format("the step {} is not a whole number from 0; a change is `step op u v [w]`",
                                quote(field(columns_.time[0]))));
    }
    const std::string_view sign = field(columns_.op);
    if (sign != "+" && sign != "-") {
      return reject(
          Cause::kChange,
          fmt::format("the operator {} is neither + nor -; a change is `step op u v [w]`", quote(sign)));
    }
    Op op = sign == "+" ? Op::kAddWeight : Op::kTakeWeight;
    if (sign == "-" && field(columns_.weight).empty()) op = Op::kRemoveEdge;
    if (field(columns_.target).empty() && field(columns_.weight).empty())
      op = sign == "+" ? Op::kAddVertex : Op::kRemoveVertex;
    row = make_row(op, 0, 0, 1, static_cast<Micros>(*step), row.line);
    return true;
  }

  void parse_row() {
    InputRow row = make_row(Op::kAddWeight, 0, 0, 1, 0, records_.line());
    targets_.clear();
    spells_.clear();
    const bool is_change = layout_.content == Content::kChanges;
    if (!is_wanted() || (columns_.op != kNoColumn && !(is_change ? read_change(row) : read_operator(row))))
      return;
    if (!read_ends(row) || (row.operation() <= Op::kTakeWeight && !read_weight(row.weight))) return;
    if (!is_change && !read_times(row)) return;
    if (row.weight == 0) {
      ++block_.counts.zero_weight;
    } else if (std::ranges::binary_search(
                   layout_.other_legs,
                   offset_ + static_cast<std::uint64_t>(records_.record().data() - text_.data()))) {
      ++block_.counts.other_legs;
    } else if (targets_.empty()) {
      add_for_each_spell(row);
    } else {
      for (const Name target : targets_) {
        row.target = target;
        add_for_each_spell(row);
      }
    }
  }

  void add_for_each_spell(InputRow row) {
    if (spells_.empty()) block_.rows.push_back(row);
    for (const Spell& spell : spells_) {
      row.time = spell.start;
      row.until = spell.until;
      block_.rows.push_back(row);
    }
  }

  Tokenizer records_;
  QuickRows quick_;
  const Layout& layout_;
  const Columns& columns_;
  Zone zone_;
  Names& names_;
  std::string_view text_;
  std::uint64_t offset_;
  bool takes_ids_as_they_are_;
  std::span<const std::string_view> fields_;
  std::string scratch_;
  // Of the record in hand.
  std::vector<Name> targets_;
  std::vector<Spell> spells_;
  RowBlock block_;
};

}  // namespace

std::string_view time_text(std::span<const std::string_view> fields, const Columns& columns,
                           std::string& scratch) {
  if (columns.time.size() == 1) return fields[columns.time[0]];
  scratch.clear();
  for (const std::size_t column : columns.time)
    scratch.append(scratch.empty() ? "" : " ").append(fields[column]);
  return scratch;
}

std::string describe_bad_weight(std::string_view text, std::optional<double> number) {
  if (!number && parse_number(text, DecimalMark::kComma)) {
    return fmt::format("the weight {} can be read in two ways; add --decimal comma or --decimal point",
                       quote(text));
  }
  std::string_view fault = "not a number";
  if (number) fault = std::isfinite(*number) ? "negative" : "not finite";
  return fmt::format("the weight {} is {}; mend it, or ignore weights with --unweighted", quote(text), fault);
}

RowBlock parse_rows(std::string_view text, std::uint64_t offset, const Layout& layout, const Zone& zone,
                    Names& names) {
  RowBlock block = RowParser(text, offset, layout, zone, names).run();
  if (layout.content != Content::kGraph) sort_by_time(Executor(), block.rows);
  return block;
}

}  // namespace shoal
