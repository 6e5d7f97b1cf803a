#include "io/text/members.hpp"

#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"

namespace shoal {
namespace {

void append_list_item(std::string& list, std::string_view item) {
  list += list.size() > 1 ? ",\"" : "\"";
  for (const char c : item) list.append(c == '"' || c == '\\' ? 1 : 0, '\\') += c;
  list += '"';
}

// A handler for the library's event parser.
class JsonMembers {
 public:
  explicit JsonMembers(MemberVisitor visit) : visit_(visit) {}

  bool null() const { return !starts_.empty(); }
  bool boolean(bool value) { return string(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return string(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return string(std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& text) { return string(text); }
  static bool binary(const nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool string(const std::string& value) {
    if (lists_ == 0 && !starts_.empty()) visit_(key_, value);
    if (lists_ == 1 && starts_.size() == objects_around_list_) append_list_item(list_, value);
    return !starts_.empty();
  }

  bool start_object(std::size_t /*size*/) {
    if (!starts_.empty()) key_ += '.';
    starts_.push_back(key_.size());
    return starts_.size() <= kDeepestNesting;
  }
  bool key(const std::string& key) {
    key_.resize(starts_.back());
    key_ += key;
    return true;
  }
  bool end_object() {
    starts_.pop_back();
    return true;
  }
  bool start_array(std::size_t /*size*/) {
    if (lists_ == 0) {
      objects_around_list_ = starts_.size();
      list_key_ = key_;
      list_ = "[";
    }
    return ++lists_ <= kDeepestNesting && !starts_.empty();
  }
  bool end_array() {
    if (--lists_ == 0) visit_(key_ = list_key_, list_ + ']');
    return true;
  }
  static bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                          const std::exception& /*error*/) {
    return false;
  }

 private:
  MemberVisitor visit_;
  std::string key_;
  // Where each open object's own keys begin in `key_`.
  std::vector<std::size_t> starts_;
  std::size_t lists_ = 0;
  // Of the outermost list.
  std::size_t objects_around_list_ = 0;
  std::string list_key_;
  std::string list_;
};

// Up to the first of `stops` that is outside all quotes and brackets, or npos.
std::size_t python_value_length(std::string_view text, std::string_view stops) {
  std::size_t depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (quote != 0) {
      at += c == '\\' ? 1 : 0;
      if (c == quote) quote = 0;
    } else if (depth == 0 && contains(stops, c)) {
      return at;
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else {
      depth += (contains("([{", c) ? 1U : 0U) - std::size_t{contains(")]}", c) ? 1U : 0U};
    }
  }
  return std::string_view::npos;
}

// Without its quotes, or the np.float64(...) or Timestamp(...) around it.
std::string_view bare_python_value(std::string_view text) {
  text = trim(text);
  if (text.ends_with(')') && is_letter(text[0]) && contains(text, '(')) {
    text.remove_prefix(text.find('(') + 1);
    text.remove_suffix(1);
  }
  if (text.size() >= 2 && contains("'\"", text[0]) && text.back() == text[0])
    return text.substr(1, text.size() - 2);
  return text == "None" || text.starts_with('[') ? "" : text;
}

}  // namespace

bool read_json_members(std::string_view text, MemberVisitor visit) {
  JsonMembers handler(visit);
  return nlohmann::json::sax_parse(text.data(), text.data() + text.size(), &handler);
}

bool is_nested_too_deep(std::string_view json) {
  std::size_t depth = 0;
  for (const char c : json) {
    if (c == '{' || c == '[') ++depth;
    if ((c == '}' || c == ']') && depth > 0) --depth;
    if (depth > kDeepestNesting) return true;
  }
  return false;
}

std::string describe_deep_nesting() {
  return "the JSON is nested beyond the limit of " + std::to_string(kDeepestNesting) + " levels; flatten it";
}

bool read_python_members(std::string_view text, MemberVisitor visit) {
  text = trim(text);
  if (!text.starts_with('{')) return false;
  while (text[0] != '}' && trim(text.substr(1)) != "}") {
    text.remove_prefix(1);
    const std::size_t colon = python_value_length(text, ":");
    if (colon == std::string_view::npos) return false;
    const std::string_view key = bare_python_value(text.substr(0, colon));
    text.remove_prefix(colon + 1);
    const std::size_t length = python_value_length(text, ",}");
    if (length == std::string_view::npos) return false;
    visit(key, bare_python_value(text.substr(0, length)));
    text.remove_prefix(length);
  }
  return text == "}" || text[0] != '}';
}

}  // namespace shoal
