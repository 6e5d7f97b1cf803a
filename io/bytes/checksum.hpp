// XXH3 over bytes that come in pieces.
#pragma once

#include <xxhash.h>
#ifdef SHOAL_XXHASH_DISPATCHES
#define XXH_DISPATCH_DISABLE_REPLACE
#include <xxh_x86dispatch.h>
#endif

#include <compare>
#include <cstdint>
#include <memory>
#include <new>
#include <string_view>

namespace shoal {

// Enough to know some bytes again.
struct Fingerprint {
  std::uint64_t size = 0;
  std::uint64_t hash = 0;

  auto operator<=>(const Fingerprint&) const = default;
};

class Checksum {
 public:
  Checksum() : state_(XXH3_createState(), XXH3_freeState) {
    if (!state_) throw std::bad_alloc();
    XXH3_64bits_reset(state_.get());
  }

  void add(std::string_view bytes) {
    // An input is hashed in order, so no number of threads makes up for narrow instructions.
#ifdef SHOAL_XXHASH_DISPATCHES
    XXH3_64bits_update_dispatch(state_.get(), bytes.data(), bytes.size());
#else
    XXH3_64bits_update(state_.get(), bytes.data(), bytes.size());
#endif
    size_ += bytes.size();
  }

  std::uint64_t size() const { return size_; }
  Fingerprint fingerprint() const { return {size_, XXH3_64bits_digest(state_.get())}; }

 private:
  std::unique_ptr<XXH3_state_t, XXH_errorcode (*)(XXH3_state_t*)> state_;
  std::uint64_t size_ = 0;
};

}  // namespace shoal
