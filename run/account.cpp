#include "run/account.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <charconv>
#include <fstream>
#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"
#include "run/version.hpp"

namespace shoal {
namespace {

using OrderedJson = nlohmann::ordered_json;

OrderedJson describe(const RowCounts& counts) {
  OrderedJson causes = OrderedJson::object();
  for (std::size_t i = 0; i < kCauseNames.size(); ++i) {
    if (counts.rejected_by_cause[i] > 0) causes[std::string(kCauseNames[i])] = counts.rejected_by_cause[i];
  }
  return {{"read", counts.data()},
          {"used", counts.used},
          {"zero_weight", counts.zero_weight},
          {"already_read", counts.already_read},
          {"excluded", counts.excluded},
          {"filtered_out", counts.filtered_out + counts.without_party + counts.other_legs},
          {"mirrored", counts.mirrored},
          {"without_party", counts.without_party},
          {"other_legs", counts.other_legs},
          {"rejected", counts.rejected()},
          {"rejected_by_cause", causes},
          {"corrected", counts.corrected},
          {"late", counts.late},
          {"header_lines", counts.header},
          {"comment_lines", counts.comment},
          {"blank_lines", counts.blank}};
}

OrderedJson describe(const FileReport& report) {
  return {{"file", report.name},
          {"compression", report.wrapping.compression.empty() ? "none" : report.wrapping.compression},
          {"encoding", report.wrapping.encoding},
          {"format", report.format},
          {"columns", report.columns},
          {"notes", report.notes},
          {"rows", describe(report.counts)}};
}

OrderedJson number_or_text(const std::string& value) {
  const auto reads_as = [&](auto& number) {
    const auto [end, error] = std::from_chars(value.data(), value.data() + value.size(), number);
    return error == std::errc() && end == value.data() + value.size();
  };
  if (std::uint64_t whole = 0; reads_as(whole)) return whole;
  if (std::int64_t negative = 0; reads_as(negative)) return negative;
  if (double real = 0; reads_as(real)) return real;
  return value;
}

OrderedJson describe(const RunOptions& options) {
  OrderedJson described = OrderedJson::object();
  for (const Option& option : option_table()) {
    const std::string value = option.get(options);
    if (value.empty()) continue;
    std::string key(option.flag.substr(2));
    std::ranges::replace(key, '-', '_');
    const bool is_text = option.group == OptionGroup::kColumns || option.group == OptionGroup::kFiles;
    described[key] = is_text ? OrderedJson(value) : number_or_text(value);
    if (option.value_name.empty()) described[key] = true;
  }
  if (!options.changes.empty()) described["change_logs"] = options.changes.size();
  if (options.initial) described["initial"] = options.initial_name;
  if (options.fixed) described["fixed"] = options.fixed_name;
  return described;
}

std::string as_text(const OrderedJson& value) {
  return value.dump(2, ' ', false, OrderedJson::error_handler_t::replace);
}

// What stands between the brackets of their list. An exchange may write thousands of files a night, so all
// threads do this.
std::string describe_inputs(const Run& run) {
  const std::vector<FileReport>& reports = run.reader().reports();
  const auto describe_some = [&](Range range, Array<char>& out) {
    for (std::size_t i = range.begin; i < range.end; ++i) {
      if (i > 0) out.push_back(',');
      for (const char c : '\n' + as_text(describe(reports[i]))) {
        out.push_back(c);
        if (c == '\n') out.append(std::string_view("    "));
      }
    }
  };
  const Array<char> text =
      collect<char>(run.engine().executor().stoppable(nullptr), reports.size(), kHeavyGrain, describe_some);
  return text.empty() ? "" : std::string(text.begin(), text.end()) + "\n  ";
}

std::string_view mode_of(const RunOptions& options) {
  if (options.snapshots) return "snapshots";
  if (options.every) return "log";
  return options.tracks ? "changes" : "graph";
}

}  // namespace

std::size_t peak_memory_bytes() {
  // getrusage also counts what the parent held when it started this process.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (std::size_t kilobytes = 0; word == "VmHWM:" && status >> kilobytes) return kilobytes << 10;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss) << 10;
}

std::vector<std::string> remarks_on(const Run& run) {
  std::vector<std::string> remarks;
  const auto remark = [&](std::size_t count, std::string_view text) {
    if (count > 0) remarks.push_back(fmt::format("{}: {}", text, with_commas(count)));
  };
  const RowCounts counts = run.reader().counts();
  for (std::size_t i = 0; i < kCauseNames.size(); ++i)
    remark(counts.rejected_by_cause[i], fmt::format("rows rejected for {}", kCauseNames[i]));
  remark(counts.zero_weight, "rows of weight zero, which make no edge");
  remark(counts.already_read, "rows already taken in, and not counted again");
  remark(counts.corrected, "earlier rows replaced by their corrected or completed form");
  remark(counts.excluded, "rows left out by --exclude");
  remark(counts.filtered_out, "rows left out by --where");
  remark(counts.mirrored, "calls in both persons' files, counted once");
  remark(counts.other_legs, "further legs of calls, which count once");
  remark(counts.lists, "cells with a list of recipients, each of whom counts as a row");
  remark(counts.late, "late rows, counted in the open step");
  const NamedEngine& engine = run.engine();
  remark(engine.unused_initial(), "vertices of the initial partition that are not in the first graph");
  remark(engine.absent_fixed(), "fixed vertices that are not in the last graph");
  if (!run.options().method.is_directed()) {
    remark(engine.whole_graph().edge_count() - engine.by_slot().graph().edge_count(),
           "edges left out by --min-weight or --max-degree at the end");
  }
  return remarks;
}

std::string account_of(const Run& run, const Ending& ending) {
  const PhaseSeconds& seconds = run.seconds();
  std::error_code ignored;
  const OrderedJson account{{"version", kVersion},
                            {"command", run.options().tracks ? "track" : "detect"},
                            {"mode", mode_of(run.options())},
                            {"working_folder", std::filesystem::current_path(ignored).string()},
                            {"options", describe(run.options())},
                            {"inputs", OrderedJson::array()},
                            {"rows", describe(run.reader().counts())},
                            {"remarks", remarks_on(run)},
                            {"warnings", ending.warnings},
                            {"steps", run.engine().steps_done()},
                            {"last_step_provisional", ending.provisional},
                            {"stopped_early", ending.stopped},
                            {"threads", run.engine().executor().threads()},
                            {"runtime", name_of(run.options().machine.runtime)},
                            {"seconds",
                             {{"load_state", seconds.load_state},
                              {"read", seconds.read},
                              {"build", seconds.build},
                              {"detect", seconds.detect},
                              {"prepare", seconds.prepare},
                              {"update", seconds.update},
                              {"write", seconds.write},
                              {"save_state", seconds.save_state},
                              {"total", ending.total_seconds}}},
                            {"peak_memory_bytes", peak_memory_bytes()}};
  std::string text = as_text(account) + '\n';
  constexpr std::string_view kInputs = "\n  \"inputs\": [";
  return text.insert(text.find(kInputs) + kInputs.size(), describe_inputs(run));
}

}  // namespace shoal
