#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace wavebank {

// An open descriptor, with the name that messages call it by. Every failure throws.
class File {
 public:
  File() = default;
  File(int descriptor, std::string name);
  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  // An unlinked file in TMPDIR.
  static File temporary();

  int descriptor() const { return descriptor_; }
  const std::string& name() const { return name_; }
  bool is_open() const { return descriptor_ >= 0; }
  bool is_regular() const;
  bool is_terminal() const;
  // Whether what write() puts first can be written again with write_at(0).
  bool can_rewrite_start() const;
  std::uint64_t size() const;
  File duplicate() const;

  // Returns what one read gives: 0 only at the end.
  std::size_t read_some(std::span<char> bytes) const;
  // Falls short only at the end. Safe from several threads, as is write_at.
  std::size_t read_at(std::uint64_t offset, std::span<char> bytes) const;
  void write(std::string_view bytes) const;
  void write_at(std::uint64_t offset, std::string_view bytes) const;
  // Network file systems report a failed write only here.
  void close();

 private:
  int descriptor_ = -1;
  std::string name_;
};

// Throws "NAME: cannot ACTION: reason" for the error in errno.
[[noreturn]] void fail_system(std::string_view name, std::string_view action);

template <class T>
std::span<char> bytes_of(std::span<T> values) {
  return {reinterpret_cast<char*>(values.data()), values.size_bytes()};
}

template <class T>
std::string_view view_of(std::span<const T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

}  // namespace wavebank
