// Where a spool keeps its bytes: in memory while they are few, and in temporary files after that. All threads
// may add at once. Writes to one file take turns in the system, so there are several.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "io/bytes/file.hpp"
#include "parallel/array.hpp"

namespace shoal {

class RunStore {
 public:
  // Memory is freed with the last Place that has it.
  struct Place {
    std::shared_ptr<const Array<char>> memory;
    const File* file = nullptr;
    std::uint64_t offset = 0;

    // The result lasts as long as this and `buffer` do.
    const char* read(std::uint64_t from, std::size_t size, Array<char>& buffer) const {
      if (memory) return memory->data() + offset + from;
      buffer.resize(size);
      file->read_at(offset + from, buffer);
      return buffer.data();
    }
  };

  explicit RunStore(int threads)
      : most_in_memory_(kBytesOfThread * std::clamp<std::size_t>(threads, 2, 64)),
        stripes_(std::clamp<std::size_t>(threads, 1, 32)) {}

  Place put(Array<char> bytes) {
    if ((size_ += bytes.size()) <= most_in_memory_) return {std::make_shared<Array<char>>(std::move(bytes))};
    Stripe& stripe = stripes_[turn_++ % stripes_.size()];
    const std::scoped_lock lock(stripe.mutex);
    if (!stripe.file.is_open()) stripe.file = File::open_temporary();
    stripe.file.write_at(stripe.size, {bytes.data(), bytes.size()});
    return {nullptr, &stripe.file, std::exchange(stripe.size, stripe.size + bytes.size())};
  }

 private:
  // A million plain rows fit on the smallest machine.
  static constexpr std::size_t kBytesOfThread = std::size_t{16} << 20;

  struct Stripe {
    std::mutex mutex;
    File file;
    std::uint64_t size = 0;
  };

  std::size_t most_in_memory_;
  std::vector<Stripe> stripes_;
  std::atomic<std::size_t> size_ = 0;
  std::atomic<std::size_t> turn_ = 0;
};

}  // namespace shoal
