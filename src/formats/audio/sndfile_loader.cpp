// libsndfile and its seven codec libraries take longer to load than a short WAV file takes to
// transform. So the program does not link it: each function that we use loads it on first call.

#include <dlfcn.h>
#include <sndfile.h>

#include "base/errors.hpp"

namespace {

void* sndfile_symbol(const char* name) {
  static void* const library = ::dlopen("libsndfile.so.1", RTLD_LAZY | RTLD_LOCAL);
  void* symbol = library != nullptr ? ::dlsym(library, name) : nullptr;
  if (symbol == nullptr) wavebank::fail("this kind of audio needs libsndfile.so.1; install it");
  return symbol;
}

template <auto Function, class... Arguments>
auto call_sndfile(const char* name, Arguments... arguments) {
  static const auto real = reinterpret_cast<decltype(Function)>(sndfile_symbol(name));
  return real(arguments...);
}

}  // namespace

SNDFILE* sf_open_virtual(SF_VIRTUAL_IO* sfvirtual, int mode, SF_INFO* sfinfo, void* user_data) {
  return call_sndfile<sf_open_virtual>(__func__, sfvirtual, mode, sfinfo, user_data);
}
int sf_close(SNDFILE* sndfile) { return call_sndfile<sf_close>(__func__, sndfile); }
int sf_error(SNDFILE* sndfile) { return call_sndfile<sf_error>(__func__, sndfile); }
const char* sf_strerror(SNDFILE* sndfile) { return call_sndfile<sf_strerror>(__func__, sndfile); }
int sf_command(SNDFILE* sndfile, int command, void* data, int datasize) {
  return call_sndfile<sf_command>(__func__, sndfile, command, data, datasize);
}
const char* sf_get_string(SNDFILE* sndfile, int str_type) {
  return call_sndfile<sf_get_string>(__func__, sndfile, str_type);
}
int sf_set_string(SNDFILE* sndfile, int str_type, const char* str) {
  return call_sndfile<sf_set_string>(__func__, sndfile, str_type, str);
}
sf_count_t sf_readf_double(SNDFILE* sndfile, double* ptr, sf_count_t frames) {
  return call_sndfile<sf_readf_double>(__func__, sndfile, ptr, frames);
}
sf_count_t sf_writef_short(SNDFILE* sndfile, const short* ptr, sf_count_t frames) {
  return call_sndfile<sf_writef_short>(__func__, sndfile, ptr, frames);
}
sf_count_t sf_writef_int(SNDFILE* sndfile, const int* ptr, sf_count_t frames) {
  return call_sndfile<sf_writef_int>(__func__, sndfile, ptr, frames);
}
sf_count_t sf_writef_float(SNDFILE* sndfile, const float* ptr, sf_count_t frames) {
  return call_sndfile<sf_writef_float>(__func__, sndfile, ptr, frames);
}
sf_count_t sf_writef_double(SNDFILE* sndfile, const double* ptr, sf_count_t frames) {
  return call_sndfile<sf_writef_double>(__func__, sndfile, ptr, frames);
}
