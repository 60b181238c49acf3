#include "support/thread_supply.hpp"

#include <pthread.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <vector>

#include "support/crew.hpp"
#include "support/text.hpp"

namespace wk {
namespace {

// In seconds.
constexpr double kMostCredit = 0.02;  // covers the hiccups of an idle machine
constexpr double kLeastLoss = 0.001;  // waking a thread costs less than this
constexpr double kFirstPause = 0.05, kLongestPause = 2;
constexpr int kMostStrikes = 3;

// The stack that OpenMP gives its threads, or 0 for the default.
size_t stack_bytes() {
  const char *setting = std::getenv("OMP_STACKSIZE");
  const std::string text = lowercase(trim(setting != nullptr ? setting : ""));
  size_t size = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), size).ec != std::errc()) return 0;
  const size_t unit = std::string_view("bkmg").find(text.back());
  return size << (10 * (unit == std::string_view::npos ? 1 : unit));
}

// libgomp exits the process if it cannot start a thread, so try with threads of our own first.
int startable_threads(int wanted) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  if (const size_t bytes = stack_bytes()) pthread_attr_setstacksize(&attributes, bytes);
  const auto wait = [](void *gate) -> void * {
    const std::lock_guard<std::mutex> pass(*static_cast<std::mutex *>(gate));
    return nullptr;
  };
  std::vector<pthread_t> threads(wanted - 1);
  int started = 0;
  std::mutex gate;
  gate.lock();
  while (started < wanted - 1 && pthread_create(&threads[started], &attributes, wait, &gate) == 0) {
    ++started;
  }
  gate.unlock();
  for (int i = 0; i < started; ++i) pthread_join(threads[i], nullptr);
  pthread_attr_destroy(&attributes);
  // Near the limit, leave room for the host.
  return started == wanted - 1 ? wanted : 1 + started / 2;
}

// Linux marks a process from its fork to its next exec, in the flags of /proc/self/stat.
bool born_of_fork() {
  constexpr unsigned kForkWithoutExec = 0x40;
  constexpr int kFieldsFromNameToFlags = 7;
  std::array<char, 256> line{};
  if (std::FILE *file = std::fopen("/proc/self/stat", "re")) {
    line[std::fread(line.data(), 1, line.size() - 1, file)] = 0;
    static_cast<void>(std::fclose(file));
  }
  const char *at = std::strrchr(line.data(), ')');  // the name may hold blanks and brackets
  for (int i = 0; i < kFieldsFromNameToFlags && at != nullptr; ++i) at = std::strchr(at + 1, ' ');
  unsigned flags = 0;
  if (at != nullptr) std::from_chars(at + 1, &line.back(), flags);
  return (flags & kForkWithoutExec) != 0;
}

std::atomic<bool> is_child{false};

[[gnu::constructor]] void watch_for_forks() {
  is_child = born_of_fork();
  pthread_atfork(nullptr, nullptr, [] { is_child = true; });
}

}  // namespace

bool forked() { return is_child; }

int ThreadSupply::grant(int wanted) {
  if (wanted > tried_) startable_ = startable_threads(tried_ = wanted);
  if (paused_until_ > 0 && now() < paused_until_) return 1;
  paused_until_ = 0;
  return std::min(wanted, startable_);
}

void ThreadSupply::record(double gain) {
  credit_ = std::min(credit_ + gain, kMostCredit);
  if (credit_ == kMostCredit) pause_ = strikes_ = 0;
  if (credit_ > -kLeastLoss) return;
  credit_ = 0;
  if (++strikes_ < kMostStrikes) return;
  strikes_ = kMostStrikes;
  pause_ = std::clamp(4 * pause_, kFirstPause, kLongestPause);
  paused_until_ = now() + pause_;
}

}  // namespace wk
