// MATLAB files of version 7.3, which are HDF5. They are read with HDF5 itself, because matio 1.5.23
// needs a whole variable in memory, finds only the first field of a struct that does not list its
// fields, and does not see the variables that Python wrote.

#include <hdf5.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "formats/matlab/module.hpp"

namespace wavebank {
namespace {

// How much of an array is read at once, unless one chunk of it is larger.
constexpr hsize_t tile_bytes = 1 << 20;
// DEFLATE packs no more than 1032 bytes into one. An array that is larger still, beyond a modest
// size, was never written: HDF5 would make up zeros for it.
constexpr double most_packing = 1100, most_unwritten_bytes = 1 << 28;

template <class Status>
Status checked(Status status) {
  if (status < 0) throw std::runtime_error("HDF5 cannot read it");
  return status;
}

// Gives one thread at a time the use of HDF5, and stops it from printing its errors.
std::unique_lock<std::mutex> lock_hdf5() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

// Owns an open object of any kind.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id_); }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

// "double", "struct", "cell" and so on; "" if the object does not say.
std::string matlab_class(hid_t object) {
  if (checked(H5Aexists(object, "MATLAB_class")) == 0) return "";
  const Handle attribute(H5Aopen(object, "MATLAB_class", H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING ||
      H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) {
    return "";
  }
  if (H5Tis_variable_str(type) > 0) {
    char* text = nullptr;
    checked(H5Aread(attribute, type, static_cast<void*>(&text)));
    const std::unique_ptr<char, decltype(&H5free_memory)> owned(text, H5free_memory);
    return text != nullptr ? text : "";
  }
  std::string text(std::min<std::size_t>(H5Tget_size(type), 1 << 16), '\0');
  if (text.size() == H5Tget_size(type)) checked(H5Aread(attribute, type, text.data()));
  return text.substr(0, text.find('\0'));
}

// In HDF5's order, which is the reverse of MATLAB's.
std::vector<hsize_t> sizes_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  if (H5Sget_simple_extent_type(space) == H5S_NULL) return {0};
  std::vector<hsize_t> sizes(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, sizes.data(), nullptr));
  return sizes;
}

double product_of(const std::vector<hsize_t>& sizes) {
  double product = 1;
  for (const hsize_t size : sizes) product *= static_cast<double>(size);
  return product;
}

// NumPy's letter for the items of a dataset.
char item_letter(const std::string& matlab, hid_t type) {
  const H5T_class_t stored = H5Tget_class(type);
  if (matlab == "char") return stored == H5T_INTEGER ? 'U' : 'O';
  const bool numbers = matlab.empty() || matlab == "double" || matlab == "single" ||
                       matlab == "logical" || matlab.starts_with("int") ||
                       matlab.starts_with("uint");
  if (!numbers) return 'O';
  if (stored == H5T_COMPOUND) return 'c';
  if (stored == H5T_FLOAT) return 'f';
  if (stored != H5T_INTEGER) return 'O';
  return H5Tget_sign(type) == H5T_SGN_NONE ? 'u' : 'i';
}

// The type in which HDF5 is to hand over items.
hid_t memory_type(const MatVariable& variable) {
  const std::size_t width = variable.width;
  if (variable.type == 'f') return width == 4 ? H5T_IEEE_F32LE : H5T_IEEE_F64LE;
  if (variable.type == 'i') return width == 2 ? H5T_STD_I16LE : H5T_STD_I64LE;
  return width == 2 ? H5T_STD_U16LE : H5T_STD_U64LE;
}

// A dataset of at most two extents, cut into tiles of whole chunks so that none is unpacked twice.
class Tiling {
 public:
  Tiling(hid_t dataset, std::size_t width) : sizes_(sizes_of(dataset)), width_(width) {
    const Handle creation(H5Dget_create_plist(dataset));
    if (H5Pget_external_count(creation) != 0 || H5Pget_layout(creation) == H5D_VIRTUAL) {
      throw std::runtime_error("a variable is kept in another file");
    }
    const auto stored = static_cast<double>(H5Dget_storage_size(dataset));
    const auto stored_width = static_cast<double>(H5Tget_size(Handle(H5Dget_type(dataset))));
    if (product_of(sizes_) * stored_width > most_packing * stored + most_unwritten_bytes) {
      throw std::runtime_error("a variable claims a size that the file cannot hold");
    }
    std::vector<hsize_t> chunk(sizes_.size(), 1);
    if (H5Pget_layout(creation) == H5D_CHUNKED) {
      checked(H5Pget_chunk(creation, chunk.size(), chunk.data()));
    }
    // From the dimension that runs fastest, each takes as many chunks as still fit.
    tile_ = chunk;
    for (std::size_t d = sizes_.size(); d-- > 0;) {
      const auto fit = static_cast<hsize_t>(tile_bytes / (product_of(tile_) * width));
      tile_[d] = std::min(sizes_[d], chunk[d] * std::max<hsize_t>(fit, 1));
      if (sizes_[d] != 1) (inner_ < 0 ? inner_ : outer_) = static_cast<int>(d);
    }
  }

  void read(hid_t dataset, hid_t type, const MatFile::Take& take) const {
    const Handle space(H5Dget_space(dataset));
    const auto along = [](const std::vector<hsize_t>& sizes, int d) {
      return d < 0 ? 1 : sizes[d];
    };
    const hsize_t rows = along(sizes_, outer_), columns = along(sizes_, inner_);
    std::vector<hsize_t> start(sizes_.size(), 0), count = sizes_;
    const auto place = [&](int d, hsize_t first) {
      if (d >= 0) count[d] = std::min(tile_[d], sizes_[d] - (start[d] = first));
      return along(count, d);
    };
    std::string bytes;
    for (hsize_t row = 0; row < rows && columns > 0; row += along(tile_, outer_)) {
      for (hsize_t column = 0; column < columns; column += along(tile_, inner_)) {
        const hsize_t height = place(outer_, row), breadth = place(inner_, column);
        bytes.resize(height * breadth * width_);
        if (!sizes_.empty()) {
          checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(),
                                      nullptr));
        }
        const Handle memory(H5Screate_simple(count.size(), count.data(), nullptr));
        checked(H5Dread(dataset, type, memory, space, H5P_DEFAULT, bytes.data()));
        const std::size_t run = breadth == columns ? bytes.size() : breadth * width_;
        for (std::size_t r = 0; r * run < bytes.size(); ++r) {
          take(((row + r) * columns + column) * width_, {&bytes[r * run], run});
        }
      }
    }
  }

 private:
  std::vector<hsize_t> sizes_, tile_;
  std::size_t width_;
  int inner_ = -1, outer_ = -1;  // the dimensions whose size is not 1
};

class Mat73File final : public MatFile {
 public:
  // The usual driver would resolve the path, which fails for a temporary file that has no name.
  void open(const char* path) {
    const auto lock = lock_hdf5();
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    checked(H5Pset_fapl_stdio(access));
    file_ = std::make_unique<Handle>(H5Fopen(path, H5F_ACC_RDONLY, access));
    add_fields(*file_, "", 0);
  }

  ~Mat73File() override {
    const auto lock = lock_hdf5();
    file_.reset();
  }

  std::vector<MatVariable> variables() const override { return variables_; }

  void read(std::size_t index, const Take& take) override {
    const MatVariable& variable = variables_[index];
    if (std::ranges::count(variable.shape, 0) > 0) return;
    const auto lock = lock_hdf5();
    const Handle dataset(H5Rdereference2(*file_, H5P_DEFAULT, H5R_OBJECT, &places_[index]));
    Tiling(dataset, variable.width).read(dataset, memory_type(variable), take);
  }

  MatText text(std::size_t index) override {
    MatText text{"UTF-16LE"};
    read(index, [&](std::uint64_t /*in order*/, std::string_view bytes) { text.bytes += bytes; });
    return text;
  }

 private:
  // Names that start with # are MATLAB's own. Links may lead to other files, and are not followed.
  void add_fields(hid_t group, const std::string& name, int depth) {
    H5G_info_t about;
    checked(H5Gget_info(group, &about));
    for (hsize_t i = 0; i < about.nlinks; ++i) {
      std::string field(most_mat_name_bytes + 1, '\0');
      field.resize(std::min<std::size_t>(
          checked(H5Lget_name_by_idx(group, ".", H5_INDEX_NAME, H5_ITER_INC, i, field.data(),
                                     field.size(), H5P_DEFAULT)),
          most_mat_name_bytes));
      H5L_info_t link;
      checked(H5Lget_info(group, field.c_str(), &link, H5P_DEFAULT));
      if (link.type != H5L_TYPE_HARD || field.starts_with('#')) continue;
      hobj_ref_t place{};
      checked(H5Rcreate(&place, group, field.c_str(), H5R_OBJECT, -1));
      add(place, name, name.empty() ? field : "." + field, depth + 1);
    }
  }

  // The object's name is that of its holder followed by its own.
  void add(hobj_ref_t place, const std::string& holder, const std::string& own, int depth) {
    if (depth > most_mat_nesting || ++objects_ > most_mat_arrays) {
      throw std::runtime_error("its arrays pass the limit of their number or nesting");
    }
    const Handle object(H5Rdereference2(*file_, H5P_DEFAULT, H5R_OBJECT, &place));
    const std::string matlab = matlab_class(object);
    if (H5Iget_type(object) != H5I_DATASET) {
      if (matlab == "struct" || matlab.empty()) add_fields(object, holder + own, depth);
      return;
    }
    const Handle type(H5Dget_type(object));
    auto sizes = sizes_of(object);
    if (H5Tequal(type, H5T_STD_REF_OBJ) > 0) {
      // A cell array, or else one field of all the elements of a struct array.
      if (product_of(sizes) > most_mat_arrays) return;
      std::vector<hobj_ref_t> inner(static_cast<std::size_t>(product_of(sizes)));
      if (inner.empty()) return;
      checked(H5Dread(object, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, inner.data()));
      const bool cell = matlab == "cell";
      for (std::size_t i = 0; i < inner.size(); ++i) {
        const std::string number = std::to_string(i + 1);
        add(inner[i], cell ? holder + own : std::string(holder).append("(" + number + ")"),
            cell ? "{" + number + "}" : own, depth + 1);
      }
      return;
    }
    if (H5Aexists(object, "MATLAB_empty") > 0) sizes = {0, 0};  // its data are its shape
    const char letter = item_letter(matlab, type);
    const std::size_t stored = H5Tget_size(type);
    std::size_t width = letter == 'U' || stored <= 2 ? 2 : 8;
    if (letter == 'f') width = stored <= 4 ? 4 : 8;
    variables_.push_back({holder + own, letter, width, {sizes.rbegin(), sizes.rend()}});
    places_.push_back(place);
  }

  std::unique_ptr<Handle> file_;
  std::vector<MatVariable> variables_;
  std::vector<hobj_ref_t> places_;
  std::uint64_t objects_ = 0;
};

}  // namespace

MatFile* wavebank_open_mat73_1(const char* path) {
  auto file = std::make_unique<Mat73File>();
  file->open(path);
  return file.release();
}

}  // namespace wavebank
