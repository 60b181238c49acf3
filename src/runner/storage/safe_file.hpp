// A file that is whole at every instant, whatever happens to the process or the disk.
//
// A change is made in a spare copy, which is then renamed into place. The file that it displaces
// becomes the next spare, one change behind, so a change costs twice its own size and not a copy
// of everything. If a reader may still have the displaced file open, everything is copied.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

class SafeFile {
 public:
  using Change = std::function<void(const std::string &path)>;

  // Keeps other runs away from this path for as long as it lives.
  explicit SafeFile(const std::string &path);
  ~SafeFile();
  SafeFile(const SafeFile &) = delete;
  SafeFile &operator=(const SafeFile &) = delete;

  bool exists() const { return std::filesystem::exists(path_); }

  // `create` makes a new file, which replaces any old one.
  void replace(const Change &create);
  // `change` runs now, and once more during the next update.
  void update(Change change);

 private:
  bool catch_up();
  void publish();
  void discard_spares() const;

  std::string path_, spare_, displaced_, lock_path_;
  int lock_;
  Change missed_;  // what the spare lacks; empty if there is no spare
};
