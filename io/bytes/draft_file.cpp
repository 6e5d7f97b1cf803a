#include "io/bytes/draft_file.hpp"

#include <utility>

namespace shoal {
namespace {

constexpr std::size_t kBlock = std::size_t{256} << 10;
constexpr std::uint64_t kHashedBytes = std::uint64_t{1} << 20;

std::uint64_t size_or_zero(const std::filesystem::path& path) {
  std::error_code error;
  const std::uint64_t size = std::filesystem::file_size(path, error);
  return error ? 0 : size;
}

}  // namespace

void DraftFile::start() {
  remove_drafts();
  *this = DraftFile(path_);
  draft_ = is_stream(path_) ? File::open_temporary() : File::create_like(draft_path_, path_);
}

template <class Visit>
void DraftFile::for_each_block(std::uint64_t from, std::uint64_t until, const Visit& visit) const {
  std::string block(std::min<std::uint64_t>(kBlock, until - from), 0);
  while (from < until) {
    const bool is_kept = from < kept_;
    const auto wanted = std::span<char>(block).first(
        std::min<std::uint64_t>(block.size(), (is_kept ? std::min(kept_, until) : until) - from));
    const std::size_t got =
        is_kept ? finished_.read_at(from, wanted) : draft_.read_at(draft_offset(from), wanted);
    visit(from, std::string_view(block.data(), got));
    from += wanted.size();
  }
}

std::uint64_t DraftFile::hash_of(std::uint64_t from, std::uint64_t until) const {
  Checksum checksum;
  for_each_block(from, until, [&](std::uint64_t, std::string_view block) { checksum.add(block); });
  return checksum.fingerprint().hash;
}

Fingerprint DraftFile::fingerprint_of(std::uint64_t size) const {
  return {size, hash_of(size - std::min(size, kHashedBytes), size)};
}

// A state of format 1 has the hash of all the bytes.
bool DraftFile::starts_with(Fingerprint written) const {
  return fingerprint_of(written.size) == written || hash_of(0, written.size) == written.hash;
}

bool DraftFile::open_finished(Fingerprint written) {
  if (size_or_zero(path_) < written.size) return false;
  finished_ = File::open_to_read(path_);
  size_ = kept_ = written.size;
  return starts_with(written);
}

bool DraftFile::has_kept(Fingerprint kept) const { return DraftFile(path_).open_finished(kept); }

bool DraftFile::resume_draft(Fingerprint written) {
  if (size_or_zero(draft_path_) < written.size) return false;
  draft_ = File::open_to_read(draft_path_);
  return starts_with(written);
}

bool DraftFile::resume_tail(Fingerprint written) {
  if (size_or_zero(tail_path_) < sizeof(kept_)) return false;
  draft_ = File::open_to_read(tail_path_);
  draft_.read_at(0, {reinterpret_cast<char*>(&kept_), sizeof(kept_)});
  if (kept_ == 0 || kept_ > std::min(written.size, size_or_zero(path_)) ||
      draft_.size() - sizeof(kept_) < written.size - kept_)
    return false;
  finished_ = File::open_to_read(path_);
  return starts_with(written);
}

bool DraftFile::holds(Fingerprint written) const {
  return written.size == 0 || is_stream(path_) || DraftFile(path_).resume_draft(written) ||
         DraftFile(path_).resume_tail(written) || has_kept(written);
}

bool DraftFile::resume(Fingerprint written, std::uint64_t most_to_copy) {
  if (written.size == 0 || is_stream(path_)) {
    start();
    return true;
  }
  if (resume_draft(written) || resume_tail(written)) {
    size_ = written.size;
    draft_ = open_to_change(is_tail() ? tail_path_ : draft_path_);
    draft_.truncate(draft_offset(size_));
    return true;
  }
  DraftFile earlier(path_);
  if (!earlier.open_finished(written)) return false;
  if (written.size <= most_to_copy || !can_change_in_place(path_)) {
    start();
    earlier.for_each_block(0, written.size, [&](std::uint64_t, std::string_view block) { write(block); });
    return true;
  }
  remove_if_there(draft_path_);
  *this = std::move(earlier);
  draft_ = File::create_like(tail_path_, path_);
  draft_.write_at(0, {reinterpret_cast<const char*>(&kept_), sizeof(kept_)});
  return true;
}

void DraftFile::append(std::string_view bytes) {
  const bool worth_a_call = bytes.size() >= kBlock / 4;
  if (!worth_a_call) buffer_ += bytes;
  if (worth_a_call || buffer_.size() >= kBlock) flush();
  if (worth_a_call) write(bytes);
}

// In blocks, so that the disk can start on a long piece before the last of it is copied.
void DraftFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view block = bytes.substr(0, kBlock - draft_offset(size_) % kBlock);
    draft_.write_at(draft_offset(size_), block);
    bytes.remove_prefix(block.size());
    size_ += block.size();
    early_sync_.note(draft_, block.size());
  }
}

void DraftFile::flush() {
  write(buffer_);
  buffer_.clear();
}

void DraftFile::prepare_to_sync() { early_sync_.prepare_to_finish(draft_); }

Fingerprint DraftFile::progress() {
  flush();
  return fingerprint_of(size_);
}

void DraftFile::sync() {
  flush();
  early_sync_.finish(draft_);
  if (is_tail() && can_change_in_place(path_)) File::open_to_write(path_).reserve(size_);
}

// The tail stays until the finished file has all of it, so the next run can complete what a crash has cut
// short.
void DraftFile::publish() {
  if (is_stream(path_)) {
    File stream = File::open_stream(path_);
    for_each_block(0, size_, [&](std::uint64_t, std::string_view block) { stream.append(block); });
  } else if (!is_tail()) {
    replace_file(draft_path_, path_);
  } else {
    const bool in_place = can_change_in_place(path_);
    File file = in_place ? File::open_to_write(path_) : File::create_like(draft_path_, path_);
    for_each_block(in_place ? kept_ : 0, size_,
                   [&](std::uint64_t at, std::string_view block) { file.write_at(at, block); });
    file.truncate(size_);
    file.sync();
    if (!in_place) replace_file(draft_path_, path_);
  }
  remove_if_there(tail_path_);
  *this = DraftFile(path_);
}

void DraftFile::discard() noexcept {
  if (draft_.is_open()) remove_if_there(is_tail() ? tail_path_ : draft_path_);
  draft_ = {};
}

void DraftFile::remove_drafts() noexcept {
  remove_if_there(draft_path_);
  remove_if_there(tail_path_);
}

}  // namespace shoal
