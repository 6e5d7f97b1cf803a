// The flags that several commands share, and the options that they stand for.
#pragma once

#include <initializer_list>
#include "analysis/attributes/attribute_file.hpp"

#include "io/formats/communities_file.hpp"
#include "run/options/run_options.hpp"
#include "tools/cli/command.hpp"

namespace shoal::cli {

// Adds the options of these groups of the run's option table.
void add_run_flags(Command& command, std::initializer_list<OptionGroup> groups);

// Adds --changes and --snapshots.
void add_mode_flags(Command& command);

std::vector<Input> inputs_from(const std::vector<std::string>& paths);

// From the operands, the flags of the option table, and --changes, --snapshots, --initial and --fixed.
RunOptions run_options_from(const Arguments& arguments, bool tracks);

// The Python package's reader of Parquet and workbooks, if its command has started this program.
std::vector<std::string> table_converter();

Flag attributes_flag();
AttributeFile attributes_from(const Arguments& arguments);

Flag truth_format_flag();
CommunitiesFormat truth_format_from(const Arguments& arguments);

}  // namespace shoal::cli
