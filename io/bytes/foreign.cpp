#include "io/bytes/foreign.hpp"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "shoal/errors.hpp"

namespace shoal {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kExport = "export it as CSV";
constexpr std::string_view kUnpack = "unpack it, and give the file in it";
constexpr std::string_view kUsePackage =
    "export it as CSV, or give the file, unpacked, to the `shoal` command of the Python package";

struct Signature {
  std::string_view bytes;
  ForeignFormat format;
};

constexpr std::array kSignatures{
    Signature{"PAR1\x15"sv, {kParquet, kUsePackage}},
    Signature{"\xD0\xCF\x11\xE0"sv, {"xls, or a workbook with a password", "save it as CSV"}},
    Signature{"ARROW1\0"sv,
              {"Arrow or Feather", "export it as CSV, or give the table to the Python package"}},
    Signature{"ORC\x0A\x06"sv, {"ORC", kExport}},
    Signature{"Obj\x01"sv, {"Avro", kExport}},
    Signature{"SQLite format 3"sv, {"SQLite", kExport}},
    Signature{"\x89HDF"sv, {"HDF5", kExport}},
    Signature{"\x93NUMPY"sv, {"NumPy", "give the array to the Python package"}},
    Signature{"MATLAB 5.0"sv, {"MATLAB", kExport}},
    Signature{"\x80\x04\x95"sv, {"Python pickle", "give the object to the Python package"}},
    Signature{"\x80\x05\x95"sv, {"Python pickle", "give the object to the Python package"}},
    Signature{"%PDF-"sv, {"PDF", "ask for the records as CSV"}},
    Signature{"7z\xBC\xAF"sv, {"7-Zip", kUnpack}},
    Signature{"Rar!\x1A"sv, {"RAR", kUnpack}},
    Signature{"\x04\x22\x4D\x18"sv, {"LZ4", kUnpack}},
};

class ConvertedStream final : public Stream {
 public:
  ConvertedStream(std::vector<std::string> command, const File& input, std::string name)
      : name_(std::move(name)), complaints_(File::open_temporary()) {
    std::vector<char*> words(command.size() + 1);
    std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });
    auto [output, childs_end] = File::open_pipe(name_);
    posix_spawn_file_actions_t actions{};
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input.descriptor(), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, childs_end.descriptor(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, complaints_.descriptor(), STDERR_FILENO);
    const int error = posix_spawn(&child_, words[0], &actions, nullptr, words.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
      throw InputError(fmt::format("{}: cannot start {} to read it: {}; export it as CSV", name_, command[0],
                                   std::generic_category().message(error)));
    }
    output_ = std::move(output);
  }

  ~ConvertedStream() override {
    if (child_ == 0) return;
    kill(child_, SIGKILL);
    wait_for_child();
  }

 private:
  // False also if there is no telling, since the text may then be cut short.
  bool wait_for_child() noexcept {
    int status = -1;
    while (waitpid(child_, &status, 0) < 0 && errno == EINTR) {
    }
    child_ = 0;
    return status == 0;
  }

  std::size_t produce(std::span<char> buffer) override {
    const std::size_t got = output_.read(buffer);
    if (got == buffer.size() || child_ == 0 || wait_for_child()) return got;
    std::string text(std::min<std::uint64_t>(complaints_.size(), 4096), 0);
    complaints_.read_at(complaints_.size() - text.size(), text);
    text.erase(text.find_last_not_of('\n') + 1);
    text.erase(0, text.rfind('\n') + 1);
    throw InputError(fmt::format("{}: {}", name_, text.empty() ? "its reader was stopped; run again" : text));
  }

  std::string name_;
  File complaints_;
  File output_;
  pid_t child_ = 0;
};

}  // namespace

std::optional<ForeignFormat> foreign_format_of(std::string_view head) {
  for (const Signature& signature : kSignatures) {
    if (head.starts_with(signature.bytes)) return signature.format;
  }
  constexpr std::size_t kFirstZippedName = 30;
  if (!head.starts_with("PK\x03\x04"sv) || head.size() <= kFirstZippedName) return std::nullopt;
  const std::string_view first = head.substr(kFirstZippedName);
  if (first.starts_with("mimetypeapplication/vnd.oasis"))
    return ForeignFormat{"OpenDocument", "save it as CSV"};
  for (const std::string_view part : {"[Content_Types].xml", "_rels/", "docProps/", "xl/"}) {
    if (first.starts_with(part)) return ForeignFormat{kWorkbook, kUsePackage};
  }
  return std::nullopt;
}

bool is_folder_of_parquet(const std::filesystem::path& path) {
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator entry(path, error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry->path().filename().string().find_first_of("_.") == 0) {
      entry.disable_recursion_pending();
    } else if (std::error_code ignored; entry->is_regular_file(ignored)) {
      std::string head(4, 0);
      File::open_to_read(entry->path()).read(head);
      if (head == "PAR1") return true;
    }
  }
  return false;
}

StreamPtr converted(const std::vector<std::string>& command, const File& input, const std::string& name) {
  return std::make_unique<ConvertedStream>(command, input, name);
}

}  // namespace shoal
