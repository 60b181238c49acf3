#include "storage/isolated.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <filesystem>

namespace {

constexpr long kLeastSeconds = 3;
constexpr size_t kBytesPerSecond = 4000000;

// HDF5 may hold a chunk as large as the largest array, beside the array.
constexpr size_t kAmpleBytes = size_t{1} << 31U;
constexpr size_t kScantBytes = size_t{1} << 26U;  // with less, HDF5 may crash on a sound file
constexpr int kOutOfMemory = 3;                   // the child's exit status

bool can_allocate(size_t bytes) {
  void *memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return memory != MAP_FAILED && munmap(memory, bytes) == 0;
}

// A damaged file can also make HDF5 fail to allocate, by asking for an absurd amount.
bool lacked_memory(const Failure &failure) {
  const std::string text = failure.what();
  const size_t report = text.find("HDF5 reports");
  return report != std::string::npos &&
         (text.find("alloc", report) != std::string::npos ||
          text.find("memory", report) != std::string::npos) &&
         !can_allocate(kAmpleBytes);
}

void send(const char *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t count = write(STDOUT_FILENO, bytes + done, size - done);
    if (count <= 0) _exit(1);
    done += count;
  }
}

// Keeps only `output`, so that the child holds no lock and prints no dying words.
void detach(int output) {
  for (const int number : {SIGINT, SIGTERM}) static_cast<void>(std::signal(number, SIG_IGN));
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGPROF}) {
    static_cast<void>(std::signal(number, SIG_DFL));
  }
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  dup2(output, STDOUT_FILENO);
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  for (int descriptor = STDERR_FILENO + 1; descriptor < 256; ++descriptor) close(descriptor);
}

[[noreturn]] void serve(const std::string &path, const std::function<void(Parcel &)> &work) {
  std::error_code error;
  const auto bytes = std::filesystem::file_size(path, error);
  const itimerval limit{
      {}, {kLeastSeconds + static_cast<long>(error ? 0 : bytes / kBytesPerSecond), 0}};
  setitimer(ITIMER_PROF, &limit, nullptr);
  Parcel parcel;
  char code = kSuccess;
  try {
    work(parcel);
  } catch (const Failure &failure) {
    if (lacked_memory(failure)) _exit(kOutOfMemory);
    code = static_cast<char>(failure.exit_code);
    parcel.bytes = failure.what();
  } catch (const std::bad_alloc &) {
    _exit(kOutOfMemory);
  } catch (const std::exception &) {
    _exit(1);
  }
  send(parcel.bytes.data(), parcel.bytes.size());
  send(&code, 1);
  _exit(0);
}

}  // namespace

void Parcel::copy_out(void *to, size_t count) {
  if (count > bytes.size() - taken_) throw Failure("the reader of a file answered only in part");
  if (count > 0) std::memcpy(to, bytes.data() + taken_, count);
  taken_ += count;
}

void allow_time_for(size_t values) {
  itimerval limit{};
  getitimer(ITIMER_PROF, &limit);
  if (limit.it_value.tv_sec == 0 && limit.it_value.tv_usec == 0) return;
  limit.it_value.tv_sec += static_cast<long>(values * sizeof(double) / kBytesPerSecond);
  setitimer(ITIMER_PROF, &limit, nullptr);
}

Failure out_of_memory(const std::string &path) {
  return Failure(
      "there is not enough memory to read " + path + "; allow the run more, or use a smaller file",
      kRunFailed);
}

Parcel isolated(const std::string &path, const std::function<void(Parcel &)> &work) {
  static_cast<void>(std::signal(SIGCHLD, SIG_DFL));  // if it is ignored, there is no status
  std::array<int, 2> ends{};
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0) {
    throw Failure("cannot start a process to read " + path + ": " + std::strerror(errno),
                  kRunFailed);
  }
  if (child == 0) {
    detach(ends[1]);
    serve(path, work);
  }
  close(ends[1]);
  Parcel parcel;
  std::array<char, 65536> buffer{};
  for (ssize_t count = 0; (count = read(ends[0], buffer.data(), buffer.size())) != 0;) {
    try {
      if (count > 0) parcel.bytes.append(buffer.data(), count);
    } catch (const std::bad_alloc &) {
      kill(child, SIGKILL);
      break;
    }
    if (count < 0 && errno != EINTR) break;
  }
  close(ends[0]);
  int status = -1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  // The system ends a process that takes too much memory with SIGKILL.
  if (WIFSIGNALED(status) ? WTERMSIG(status) == SIGKILL ||
                                (WTERMSIG(status) != SIGPROF && !can_allocate(kScantBytes))
                          : WEXITSTATUS(status) == kOutOfMemory) {
    throw out_of_memory(path);
  }
  if (status != 0 || parcel.bytes.empty()) {
    throw Failure(path + " is damaged: HDF5 cannot get through it; restore it from a copy");
  }
  const char code = parcel.bytes.back();
  parcel.bytes.pop_back();
  if (code != kSuccess) throw Failure(parcel.bytes, code);
  return parcel;
}
