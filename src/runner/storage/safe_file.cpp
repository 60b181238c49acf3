#include "storage/safe_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#if defined(__linux__)
#include <sys/vfs.h>
#include <sys/xattr.h>
#endif

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

#include "base/library.hpp"

namespace fs = std::filesystem;

namespace {

[[noreturn]] void cannot_write(const std::string &path, int cause) {
  throw Failure("cannot write " + path + ": " + std::strerror(cause), kRunFailed);
}

// Returns 0 or an error number.
int sync_to_disk(const std::string &path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int cause = descriptor >= 0 && fsync(descriptor) == 0 ? 0 : errno;
  if (descriptor >= 0) close(descriptor);
  return cause;
}

// Whether it is certain that nobody has the file open. A lease shows that, but only on a file
// system that no other machine shares.
bool unopened([[maybe_unused]] const std::string &path) {
#if defined(__linux__)
  // ext2 to ext4, XFS, Btrfs, tmpfs, ZFS, F2FS and overlays.
  constexpr unsigned kLocal[] = {0xef53,     0x58465342, 0x9123683e, 0x01021994,
                                 0x2fc12fc1, 0xf2f52010, 0x794c7630};
  struct statfs system {};
  if (statfs(path.c_str(), &system) != 0 ||
      std::count(std::begin(kLocal), std::end(kLocal), static_cast<unsigned>(system.f_type)) == 0) {
    return false;
  }
  const int descriptor = open(path.c_str(), O_RDWR | O_CLOEXEC);
  const bool leased = descriptor >= 0 && fcntl(descriptor, F_SETLEASE, F_WRLCK) == 0;
  if (descriptor >= 0) close(descriptor);
  return leased;
#else
  return false;
#endif
}

// A file that takes another's place keeps its mode, and as far as this user may, its owners and its
// access list.
void inherit_access(const std::string &from, const std::string &to) {
  struct stat old {};
  if (stat(from.c_str(), &old) != 0) return;
  for (const uid_t owner : {old.st_uid, getuid()}) {
    if (chown(to.c_str(), owner, old.st_gid) == 0) break;
  }
#if defined(__linux__)
  constexpr const char *kList = "system.posix_acl_access";
  std::string list(std::max<ssize_t>(0, getxattr(from.c_str(), kList, nullptr, 0)), 0);
  if (getxattr(from.c_str(), kList, list.data(), list.size()) > 0)
    setxattr(to.c_str(), kList, list.data(), list.size(), 0);
#endif
  chmod(to.c_str(), old.st_mode & ALLPERMS);
}

std::string resolve(const std::string &path) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path), error);
  if (error) cannot_write(path, error.value());
  if (!fs::exists(target)) return target.string();
  if (!fs::is_regular_file(target))
    throw Failure(path + " is not a regular file; give --output a file name");
  if (access(target.c_str(), W_OK) != 0) cannot_write(path, errno);
  return target.string();
}

}  // namespace

SafeFile::SafeFile(const std::string &path)
    : path_(resolve(path)),
      spare_(path_ + ".wavekin-spare"),
      displaced_(path_ + ".wavekin-old"),
      lock_path_(path_ + ".wavekin-lock"),
      lock_(open(lock_path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (lock_ < 0) cannot_write(path, errno);
  // Some cluster file systems have no locks. That is no reason not to run.
  if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(lock_);
    throw Failure("another run is writing " + path + "; stop it, or choose another --output");
  }
  discard_spares();
}

SafeFile::~SafeFile() {
  discard_spares();
  unlink(lock_path_.c_str());
  close(lock_);
}

void SafeFile::discard_spares() const {
  unlink(spare_.c_str());
  unlink(displaced_.c_str());
}

void SafeFile::publish() {
  inherit_access(path_, spare_);
  if (const int cause = sync_to_disk(spare_); cause != 0) cannot_write(path_, cause);
  if (rename(spare_.c_str(), path_.c_str()) != 0) cannot_write(path_, errno);
  sync_to_disk(fs::path(path_).parent_path().string());
}

void SafeFile::replace(const Change &create) {
  create(spare_);
  publish();
}

// False if there is no spare, or if a reader or a second name may still hold on to it.
bool SafeFile::catch_up() {
  const Change missed = std::exchange(missed_, nullptr);
  if (!missed || !fs::exists(spare_) || fs::hard_link_count(spare_) != 1 || !unopened(spare_))
    return false;
  try {
    missed(spare_);
    return true;
  } catch (const Failure &) {
    return false;
  }
}

void SafeFile::update(Change change) {
  if (!catch_up()) {
    discard_spares();
    std::error_code error;
    if (!fs::copy_file(path_, spare_, error)) cannot_write(path_, error.value());
  }
  change(spare_);
  const bool kept = link(path_.c_str(), displaced_.c_str()) == 0;
  publish();
  if (kept && rename(displaced_.c_str(), spare_.c_str()) == 0) missed_ = std::move(change);
}
