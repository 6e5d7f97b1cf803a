// The place of a saved state on disk: locked against other runs, and replaced in one step.
//
// A state is written as a new file, which then takes the name. But a large one that has much to keep is
// changed in place: the new sections go where nothing is, and one small write makes them count.
#pragma once

#include <filesystem>
#include <optional>

#include "io/bytes/lock.hpp"
#include "io/bytes/paths.hpp"
#include "io/state/section_writer.hpp"

namespace shoal {

class StateFile {
 public:
  StateFile(const Executor& executor, std::filesystem::path path)
      : executor_(executor),
        name_(std::move(path)),
        path_(behind_links(name_)),
        draft_path_(draft_path(path_)) {}
  StateFile(const StateFile&) = delete;
  StateFile& operator=(const StateFile&) = delete;
  ~StateFile();

  // Keeps other runs out for as long as this object lives. Throws InputError if one is already in.
  void lock();
  bool exists() const { return is_there(path_); }

  // Behind any symbolic links.
  const std::filesystem::path& path() const { return path_; }

  // Tells one saved state from another. Zeros if there is none.
  Root root() const;

  // Makes sure that the state which had this root stays whole, however often this object saves: within the
  // file while that is changed in place, and as `copy` once it is replaced. False if it is in neither any
  // more.
  bool preserve(const Root& root, std::filesystem::path copy);

  // Makes the preserved state the saved one again. It may be called again after a crash.
  void go_back();

  // The saved state stays as it is until commit(). The file may be changed in place only if it is known to be
  // intact, and `lasting_bytes` of the content are likely to be in it already.
  void begin_draft(std::uint64_t lasting_bytes);
  void add_to_draft(std::span<const NewSection> sections) { writer_.value().add(sections); }
  // The disk may go on working until commit().
  void end_draft();

  // A file of an older format is kept beside the new one, so that the release that wrote it can be
  // gone back to.
  void commit();

  // Where commit() has kept one, or empty.
  const std::filesystem::path& older_format() const { return older_format_; }

 private:
  bool suits_changing_in_place(std::uint64_t lasting_bytes) const;
  void keep_older_format();

  Executor executor_;
  std::filesystem::path name_;
  std::filesystem::path path_;
  std::filesystem::path draft_path_;
  std::filesystem::path older_format_;
  std::optional<Lock> lock_;
  bool has_draft_ = false;
  // The draft, or the state itself.
  File written_;
  bool is_in_place_ = false;
  std::optional<SectionWriter> writer_;
  // Its directories before and after.
  Directory present_;
  Directory next_;
  // As given to preserve(). The directory is empty unless that state is within the file.
  Root preserved_root_{};
  std::filesystem::path preserved_copy_;
  Directory preserved_;
};

}  // namespace shoal
