// Loaded into the program with LD_PRELOAD, this makes one of its calls fail, or kills it there.
// FAULT is "io N", "kill N" or "memory N", for the Nth call of that kind. With N as 0, it prints how many
// there are. "background N" fails the Nth fsync that is not on the main thread. "lock N" gives every
// flock the error N. "trace 0" prints each rename, and the file of each fsync.
#include <dlfcn.h>
#include <sys/types.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

extern "C" void* __libc_malloc(std::size_t);  // NOLINT: glibc's own name

namespace {

class Fault {
 public:
  static Fault& only() {
    static Fault fault;
    return fault;
  }

  bool strikes(std::string_view call) {
    if (kind_.starts_with("background") && (call != "fsync" || gettid() == getpid())) return false;
    if (lock_error() != 0) return false;
    const bool is_allocation = call == "malloc";
    if (is_allocation != kind_.starts_with("memory") || ++calls_ != number_) return false;
    if (kind_.starts_with("kill")) (void)std::raise(SIGKILL);
    errno = is_allocation ? ENOMEM : EIO;
    return true;
  }

  int lock_error() const { return kind_.starts_with("lock") ? static_cast<int>(number_) : 0; }
  bool traces() const { return kind_.starts_with("trace"); }

  void report() const {
    if (number_ == 0) (void)std::fprintf(stderr, "calls: %ld\n", calls_.load());
  }

 private:
  std::string_view kind_ = std::getenv("FAULT");  // NOLINT(concurrency-mt-unsafe): nobody sets one
  long number_ = std::strtol(&kind_[kind_.find(' ')], nullptr, 10);
  std::atomic<long> calls_ = 0;
};

[[gnu::destructor]] void report_calls() { Fault::only().report(); }

template <class Result, class... Arguments>
Result unless_struck(const char* name, Arguments... arguments) {
  if (Fault::only().strikes(name)) return -1;
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

}  // namespace

// The labels give these the names of the C library's functions, without a clash with its declarations.
#define STANDS_IN_FOR(name) __asm__(#name) __attribute__((visibility("default")))

// NOLINTBEGIN(misc-use-internal-linkage)
void* faulty_malloc(std::size_t size) STANDS_IN_FOR(malloc);
ssize_t faulty_pwrite(int file, const void* bytes, std::size_t size, off_t offset) STANDS_IN_FOR(pwrite);
ssize_t faulty_write(int file, const void* bytes, std::size_t size) STANDS_IN_FOR(write);
int faulty_fsync(int file) STANDS_IN_FOR(fsync);
int faulty_flock(int file, int how) STANDS_IN_FOR(flock);
int faulty_ftruncate(int file, off_t size) STANDS_IN_FOR(ftruncate);
int faulty_rename(const char* from, const char* to) STANDS_IN_FOR(rename);
int faulty_link(const char* from, const char* to) STANDS_IN_FOR(link);
int faulty_unlink(const char* path) STANDS_IN_FOR(unlink);
// NOLINTEND(misc-use-internal-linkage)

void* faulty_malloc(std::size_t size) {
  return Fault::only().strikes("malloc") ? nullptr : __libc_malloc(size);
}
ssize_t faulty_pwrite(int file, const void* bytes, std::size_t size, off_t offset) {
  return unless_struck<ssize_t>("pwrite", file, bytes, size, offset);
}
ssize_t faulty_write(int file, const void* bytes, std::size_t size) {
  return unless_struck<ssize_t>("write", file, bytes, size);
}
int faulty_fsync(int file) {
  if (std::array<char, 4096> path{};
      Fault::only().traces() &&
      readlink(("/proc/self/fd/" + std::to_string(file)).c_str(), path.data(), path.size() - 1) > 0)
    (void)std::fprintf(stderr, "fsync %s\n", path.data());
  return unless_struck<int>("fsync", file);
}
int faulty_flock(int file, int how) {
  errno = Fault::only().lock_error();
  return errno != 0 ? -1 : reinterpret_cast<int (*)(int, int)>(dlsym(RTLD_NEXT, "flock"))(file, how);
}
int faulty_ftruncate(int file, off_t size) { return unless_struck<int>("ftruncate", file, size); }
int faulty_rename(const char* from, const char* to) {
  if (Fault::only().traces()) (void)std::fprintf(stderr, "rename %s\n", to);
  return unless_struck<int>("rename", from, to);
}
int faulty_link(const char* from, const char* to) { return unless_struck<int>("link", from, to); }
int faulty_unlink(const char* path) { return unless_struck<int>("unlink", path); }
