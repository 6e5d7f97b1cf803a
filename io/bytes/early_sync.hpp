// Has the disk work on a large file while more of it is being made, so that the last sync has little to wait
// for.
#pragma once

#include <chrono>
#include <future>

#include "io/bytes/file.hpp"

namespace shoal {

class EarlySync {
 public:
  // After each write.
  void note(const File& file, std::size_t bytes) {
    unsynced_ += bytes;
    if (unsynced_ < kBytesPerSync) return;
    if (syncing_.valid()) {
      if (syncing_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
      syncing_.get();
    }
    start(file, syncing_);
  }

  // After the last write. What came while the disk was busy would otherwise wait for finish().
  void prepare_to_finish(const File& file) {
    if (unsynced_ >= kBytesPerSync / 4 && !syncing_rest_.valid()) start(file, syncing_rest_);
  }

  // All is on the disk afterwards.
  void finish(File& file) {
    file.sync();
    if (syncing_.valid()) syncing_.get();
    if (syncing_rest_.valid()) syncing_rest_.get();
    unsynced_ = 0;
  }

 private:
  static constexpr std::size_t kBytesPerSync = std::size_t{4} << 20;

  void start(const File& file, std::future<void>& done) {
    done = file.start_syncing();
    unsynced_ = 0;
  }

  std::future<void> syncing_;
  std::future<void> syncing_rest_;
  // Written since the later of them began.
  std::uint64_t unsynced_ = 0;
};

}  // namespace shoal
