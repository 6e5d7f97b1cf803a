// A vector for plain data that leaves new elements untouched, so that the parallel loop that fills
// them also places their pages. It is never copied by accident.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "parallel/pages.hpp"
#include "parallel/prefetch.hpp"

namespace shoal {

template <class T>
class Array {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  using value_type = T;

  Array() = default;
  explicit Array(std::size_t size) { resize(size); }
  Array(std::size_t size, T value) { resize(size, value); }
  explicit Array(std::span<const T> items) { append(items); }
  Array(std::initializer_list<T> items) { append({items.begin(), items.size()}); }

  Array(const Array&) = delete;
  Array& operator=(const Array&) = delete;
  Array(Array&& other) noexcept
      : block_(std::exchange(other.block_, {})), size_(std::exchange(other.size_, 0)) {}
  Array& operator=(Array&& other) noexcept {
    Array taken(std::move(other));
    std::swap(block_, taken.block_);
    std::swap(size_, taken.size_);
    return *this;
  }
  ~Array() {
    if (block_.data != nullptr) pages::release(block_);
  }

  Array copy() const { return Array(std::span<const T>(begin(), end())); }

  std::size_t size() const { return size_; }
  std::size_t capacity() const { return block_.bytes / sizeof(T); }
  bool empty() const { return size_ == 0; }
  T* data() { return static_cast<T*>(block_.data); }
  const T* data() const { return static_cast<const T*>(block_.data); }
  T* begin() { return data(); }
  T* end() { return data() + size_; }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size_; }
  const T& back() const { return (*this)[size_ - 1]; }

  T& operator[](std::size_t i) {
    assert(i < size_);
    return data()[i];
  }
  const T& operator[](std::size_t i) const {
    assert(i < size_);
    return data()[i];
  }

  void reserve(std::size_t size) {
    if (size * sizeof(T) <= block_.bytes) return;
    block_ = pages::grow(block_, size_ * sizeof(T), std::max(size * sizeof(T), block_.bytes / 2 * 3));
  }

  void resize(std::size_t size) {
    reserve(size);
    size_ = size;
  }

  void resize(std::size_t size, T value) {
    const std::size_t old_size = size_;
    resize(size);
    if (size > old_size) std::fill(begin() + old_size, end(), value);
  }

  [[gnu::always_inline]] void push_back(T value) {
    if ((size_ + 1) * sizeof(T) > block_.bytes) double_room();
    data()[size_++] = value;
  }

  T pop_back() { return data()[--size_]; }

  void append(std::span<const T> items) {
    resize(size_ + items.size());
    std::copy(items.begin(), items.end(), end() - items.size());
  }

  // Gives memory back if most of it is unused.
  void drop_spare_room() {
    if (block_.bytes > 4 * size_ * sizeof(T)) *this = copy();
  }

  void clear() { size_ = 0; }

  friend bool operator==(const Array& a, const Array& b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end());
  }

 private:
  [[gnu::noinline]] void double_room() { reserve(std::max<std::size_t>(16, 2 * size_)); }

  pages::Block block_;
  std::size_t size_ = 0;
};

}  // namespace shoal
