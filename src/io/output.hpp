#pragma once

#include <filesystem>
#include <optional>

#include "io/destination.hpp"
#include "io/temporary.hpp"

namespace wavebank {

// One output file. It has no name, or a hidden one, until commit(). If it is destroyed before that,
// nothing on the disk has changed. Pipes and devices are written in place.
class Output {
 public:
  explicit Output(Destination destination);
  // Wraps a file that the caller has created, and will name or remove itself.
  explicit Output(File file);

  const std::string& name() const { return name_; }
  const File& file() const { return staging_.is_open() ? staging_ : file_; }
  // Whether file() can be written at any offset, and read back.
  bool seekable() const { return !in_place_ || staging_.is_open(); }
  // For a pipe, puts a temporary file in between, which commit() copies out. Call before writing.
  void make_seekable();
  // Throws if the output is a terminal. `instead` is the option that gives text.
  void refuse_terminal(std::string_view instead) const;
  void commit();

 private:
  void create_unfinished();
  void open_partial();
  void give_name();

  Destination destination_;
  std::string name_;
  std::filesystem::path target_;  // empty unless commit() is to name the file
  bool in_place_ = false;
  File file_;
  File staging_;
  std::optional<TemporaryPath> partial_;
};

// Writes a whole small output.
void write_output(const Destination& destination, std::string_view bytes);

}  // namespace wavebank
