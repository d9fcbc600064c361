#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/destination.hpp"
#include "io/temporary.hpp"

namespace wavebank {

// A folder of output files, which has a hidden name until commit().
class OutputFolder {
 public:
  // `files` are those to be written, and `earlier` those that an earlier run wrote there: the only
  // ones that may be replaced or removed. Each list ends with the file that marks a set as whole.
  OutputFolder(const Destination& destination, std::vector<std::string> files,
               std::vector<std::string> earlier);

  File create(const std::string& file) const;
  // Where the files are until commit().
  const std::filesystem::path& unfinished() const { return partial_->path(); }
  void commit();

 private:
  void check_existing(const Destination& destination) const;

  std::filesystem::path name_;
  std::filesystem::path target_;
  bool existed_;
  std::vector<std::string> files_;
  std::vector<std::string> earlier_;
  File lock_;
  std::optional<TemporaryPath> partial_;
};

}  // namespace wavebank
