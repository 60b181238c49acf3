#include "support/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <cstring>
#include <limits>
#include <memory>
#include <optional>
#include <string>

#include "support/text.hpp"

namespace wk {
namespace {

// Empty if there is no such file. Streams would bring the whole C++ locale into the library.
std::vector<std::string> read_lines(const std::string &path) {
  const std::unique_ptr<FILE, int (*)(FILE *)> file(std::fopen(path.c_str(), "re"), std::fclose);
  std::vector<std::string> lines;
  std::array<char, 4096> line{};
  while (file && std::fgets(line.data(), line.size(), file.get()) != nullptr) {
    lines.emplace_back(line.data(), std::strcspn(line.data(), "\n"));
  }
  return lines;
}

// The integer that follows `key` at the start of a line.
std::optional<double> read_number(const std::string &path, std::string_view key = "") {
  for (const std::string &line : read_lines(path)) {
    if (line.compare(0, key.size(), key) != 0) continue;
    const std::string_view rest = trim(std::string_view(line).substr(key.size()));
    std::uint64_t value = 0;
    if (std::from_chars(rest.data(), rest.data() + rest.size(), value).ec != std::errc()) break;
    return static_cast<double>(value);
  }
  return std::nullopt;
}

struct CgroupFiles {
  const char *root, *limit, *usage;
  const char *cache[2];  // page cache, which the kernel gives up on demand
};
constexpr CgroupFiles kVersion2{
    "/sys/fs/cgroup", "/memory.max", "/memory.current", {"inactive_file ", "active_file "}};
constexpr CgroupFiles kVersion1{"/sys/fs/cgroup/memory",
                                "/memory.limit_in_bytes",
                                "/memory.usage_in_bytes",
                                {"total_inactive_file ", "total_active_file "}};

// A limit on any ancestor of the group binds too.
double cgroup_room(const CgroupFiles &files, std::string group) {
  double room = std::numeric_limits<double>::infinity();
  for (;; group.erase(group.rfind('/'))) {
    const std::string folder = files.root + group;
    if (const auto limit = read_number(folder + files.limit)) {
      double left = *limit - read_number(folder + files.usage).value_or(0);
      for (const char *key : files.cache) {
        left += read_number(folder + "/memory.stat", key).value_or(0);
      }
      room = std::min(room, left);
    }
    if (group.find('/') == std::string::npos) return room;
  }
}

}  // namespace

double available_memory(Index sharers) {
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  const auto kilobytes = read_number("/proc/meminfo", "MemAvailable:");
  double room = kilobytes ? *kilobytes * 1024 : page * static_cast<double>(sysconf(_SC_PHYS_PAGES));

  for (const std::string &line : read_lines("/proc/self/cgroup")) {
    if (line.compare(0, 3, "0::") == 0) {
      room = std::min(room, cgroup_room(kVersion2, line.substr(3)));
    } else if (const size_t at = line.find(":memory:"); at != std::string::npos) {
      room = std::min(room, cgroup_room(kVersion1, line.substr(at + 8)));
    }
  }

  room /= static_cast<double>(sharers);

  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    const double used = page * read_number("/proc/self/statm").value_or(0);
    room = std::min(room, static_cast<double>(limit.rlim_cur) - used);
  }
  return std::max(room, 0.0);
}

}  // namespace wk
