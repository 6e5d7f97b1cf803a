#include "io/input/scan.hpp"

namespace shoal {

void scan_records(const Executor& executor, OpenInput& input, FunctionRef<bool(const ScannedRecord&)> visit) {
  const Layout& layout = input.layout;
  input.file.allow_rewind();
  bool goes_on = true;
  for (std::size_t first_line = 1; goes_on;) {
    executor.check_stop();
    const Chunk chunk = input.file.next_chunk(layout.dialect);
    if (chunk.bytes.empty() || chunk.overlong) break;
    Tokenizer records(chunk.text(), layout.dialect, kMostFields);
    while (goes_on && records.next()) {
      const std::size_t line = first_line + records.line();
      if (line > layout.preamble_lines && !records.starts_as_comment() &&
          records.fields().size() >= layout.columns.fewest_fields)
        goes_on =
            visit({records.fields(), line,
                   chunk.offset + static_cast<std::uint64_t>(records.record().data() - chunk.bytes.data())});
    }
    first_line += records.next_line();
  }
  input.file.rewind();
  input.file.rest();
}

}  // namespace shoal
