#include "base/signals.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>
#include <initializer_list>

namespace {

volatile std::sig_atomic_t received = 0;

// The run stops after the current step. A repeat after two seconds ends it at once, while one
// that comes sooner is a launcher's echo.
void on_signal(int number) {
  static time_t first = 0;
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  if (received == 0) first = now.tv_sec;
  if (now.tv_sec > first + 1) _exit(128 + number);
  received = number;
}

}  // namespace

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
  // A file-size limit then fails like a full disk, and neither a closed pipe nor a broken lease
  // ends the run.
  action.sa_handler = SIG_IGN;
  for (const int number : {SIGXFSZ, SIGPIPE, SIGIO}) sigaction(number, &action, nullptr);
}

int stop_signal() { return received; }
