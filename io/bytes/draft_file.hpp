// A result file, which grows under a hidden name and takes its own only when it is whole.
//
// When a run carries on from a large finished file, the draft holds only the new tail, which is then written
// onto that file. So a night's cost does not grow with the nights before.
#pragma once

#include <filesystem>

#include "io/bytes/checksum.hpp"
#include "io/bytes/early_sync.hpp"
#include "io/bytes/paths.hpp"

namespace shoal {

class DraftFile {
 public:
  explicit DraftFile(const std::filesystem::path& path)
      : path_(behind_links(path)),
        draft_path_(draft_path(path_)),
        tail_path_(draft_path(path_.string() + ".tail")) {}

  // Behind any symbolic links.
  const std::filesystem::path& path() const { return path_; }

  // The front of the finished file that publish() will leave in place, as progress() would give it. Empty if
  // the file will be replaced.
  Fingerprint kept() const { return is_tail() ? fingerprint_of(kept_) : Fingerprint{}; }

  // Whether the finished file begins with those bytes.
  bool has_kept(Fingerprint kept) const;

  void start();

  // Starts with what an earlier run had written when progress() returned this, which is at the front of
  // either its draft or its finished file. False if it is in neither. Up to `most_to_copy` bytes go into a
  // whole new draft.
  bool resume(Fingerprint written, std::uint64_t most_to_copy);

  // Whether resume() would succeed. It changes nothing.
  bool holds(Fingerprint written) const;

  void append(std::string_view bytes);
  std::uint64_t size() const { return size_ + buffer_.size(); }

  // Says that sync() comes next. If much is left for the disk, it starts on that now.
  void prepare_to_sync();

  // The size so far, and the hash of the last mebibyte.
  Fingerprint progress();

  // Puts everything so far on the disk, and reserves the room for publish() where the file system can.
  void sync();

  void publish();
  void discard() noexcept;

  // Also those of a run that was killed.
  void remove_drafts() noexcept;

 private:
  Fingerprint fingerprint_of(std::uint64_t size) const;
  bool is_tail() const { return finished_.is_open(); }
  std::uint64_t draft_offset(std::uint64_t offset) const {
    return is_tail() ? offset - kept_ + sizeof(kept_) : offset;
  }

  template <class Visit>
  void for_each_block(std::uint64_t from, std::uint64_t until, const Visit& visit) const;
  std::uint64_t hash_of(std::uint64_t from, std::uint64_t until) const;
  bool starts_with(Fingerprint written) const;
  bool open_finished(Fingerprint written);
  bool resume_draft(Fingerprint written);
  bool resume_tail(Fingerprint written);
  void write(std::string_view bytes);
  void flush();

  std::filesystem::path path_;
  std::filesystem::path draft_path_;
  std::filesystem::path tail_path_;
  // A tail starts with the number of bytes that are kept of the finished file.
  File draft_;
  File finished_;
  std::uint64_t kept_ = 0;
  std::uint64_t size_ = 0;
  std::string buffer_;
  EarlySync early_sync_;
};

}  // namespace shoal
