#include "analysis/export/export.hpp"

#include <fmt/format.h>

#include "parallel/topology.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/run_flags.hpp"

namespace shoal::cli {
namespace {

// By the ending of the path. One that names no format gets the usual one.
TableFormat format_for(const std::filesystem::path& path, bool is_gexf) {
  const std::string ending = lower_case(path.extension().string());
  const auto is_among = [&](std::string_view endings) {
    return !ending.empty() && endings.find(ending + ' ') != std::string_view::npos;
  };
  const bool is_table = is_among(".csv .tsv .tab .json .jsonl .ndjson ");
  if (is_among(".parquet .pq .xlsx .xls .xlsm .ods .feather .arrow .orc .avro .h5 .hdf5 .pkl .pickle .db "
               ".sqlite .duckdb .graphml .gml .net .dot .html .pdf .png .svg .yaml .yml .gz .zst .xz .bz2 "
               ".lz4 .zip .7z ") ||
      (is_gexf ? is_table : is_among(".xml "))) {
    throw OptionError(fmt::format(
        "export cannot write {} as {}; name a file that ends in {}. For other tables, Python has "
        "shoal.load(folder).membership",
        is_gexf ? "--gexf" : "a table", ending, is_gexf ? ".gexf" : ".csv, .tsv, .json or .jsonl"));
  }
  if (is_among(".tsv .tab ")) return TableFormat::kTsv;
  if (is_among(".jsonl .ndjson ")) return TableFormat::kJsonLines;
  return ending == ".json" ? TableFormat::kJson : TableFormat::kCsv;
}

int run_export(const Arguments& arguments) {
  const std::filesystem::path path = arguments.text("--out", "-");
  const bool is_gexf = arguments.has("--gexf") || lower_case(path.extension().string()) == ".gexf";
  Export request{arguments.operand("one result folder"), arguments.given("--at"), attributes_from(arguments),
                 format_for(path, is_gexf),
                 [](std::string_view note) { Progress(false).say(std::string(note)); }};
  if (arguments.has("--step")) {
    if (request.at) throw OptionError("give --at or --step, and not both");
    request.at = std::to_string(arguments.whole("--step", 0, 0, std::size_t{1} << 53));
  }
  if (is_gexf && (request.at || arguments.has("--vertex")))
    throw OptionError("GEXF is for the whole run; leave out --at, --step and --vertex, or write a table");
  if (arguments.has("--tree") && (is_gexf || arguments.has("--vertex") || !request.attributes.path.empty()))
    throw OptionError("--tree is a table of communities; leave out --gexf, --vertex and --attributes");
  if (arguments.has("--level")) {
    if (is_gexf || arguments.has("--tree"))
      throw OptionError("--level is for a membership or a vertex's history; leave out --gexf and --tree");
    request.level = arguments.whole("--level", 0, 0, kNone);
  }
  refuse_to_replace(path, arguments.has("--overwrite"));
  const Executor executor = make_executor().stoppable(arguments.stop);
  Output output(path);
  const TextSink write = [&](std::string_view text) { output.write(text); };
  if (arguments.has("--vertex")) {
    export_vertex(executor, request, arguments.text("--vertex"), write);
  } else if (arguments.has("--tree")) {
    export_tree(executor, request, write);
  } else if (is_gexf) {
    export_gexf(executor, request, write);
  } else {
    export_membership(executor, request, write);
  }
  output.finish();
  return 0;
}

}  // namespace

Command export_command() {
  return {"export",
          "Write the membership or the tree at a step, a vertex's history, or dynamic GEXF",
          "FOLDER",
          "The --out of a run",
          {{"--at", "WHEN", "The membership on this date, or after this step (default: the last)"},
           {"--step", "N", "The same, for a step"},
           {"--vertex", "ID", "The communities that this vertex has been in"},
           {"--tree", "", "The tree of a --nested run, in place of the membership"},
           {"--level", "N",
            "Of a --nested run: the communities at this level, 0 for the top, and not the leaves"},
           {"--gexf", "", "The whole run as dynamic GEXF, for Gephi or networkx"},
           attributes_flag(),
           {"--out", "FILE",
            "Its ending chooses csv, tsv, json, jsonl or gexf (default: CSV on standard output)"},
           {"--overwrite", "", "Replace that file if it exists"}},
          "shoal export results --at 2024-03-11 --out day.csv\nshoal export results --vertex "
          "+999636126173\nshoal "
          "export results --gexf --out calls.gexf",
          run_export};
}

}  // namespace shoal::cli
