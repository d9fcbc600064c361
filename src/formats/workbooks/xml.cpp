#include "formats/workbooks/xml.hpp"

#include <expat.h>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <exception>
#include <memory>

#include "base/errors.hpp"
#include "formats/workbooks/plain_xml.hpp"

namespace wavebank {
namespace {

// Expat holds a whole tag, all open elements and every name that it has met. In a workbook these
// are tiny, but a few kilobytes of archive can unpack to gigabytes of them.
constexpr std::size_t most_expat_bytes = std::size_t{16} << 20;
thread_local std::size_t expat_bytes = 0;

// Stands before each block that Expat is given.
struct alignas(std::max_align_t) ExpatBlock {
  std::size_t size;
};

void* expat_reallocate(void* memory, std::size_t size) {
  ExpatBlock* old = memory != nullptr ? static_cast<ExpatBlock*>(memory) - 1 : nullptr;
  const std::size_t others = expat_bytes - (old != nullptr ? old->size : 0);
  if (size > most_expat_bytes - others) return nullptr;
  auto* block = static_cast<ExpatBlock*>(std::realloc(old, sizeof(ExpatBlock) + size));
  if (block == nullptr) return nullptr;
  block->size = size;
  expat_bytes = others + size;
  return block + 1;
}

void expat_free(void* memory) {
  if (memory == nullptr) return;
  ExpatBlock* block = static_cast<ExpatBlock*>(memory) - 1;
  expat_bytes -= block->size;
  std::free(block);
}

// Names are a few letters long, so one pass by hand beats strlen and a search.
std::string_view local_name(const char* name) {
  const char* end = name;
  while (*end != '\0') {
    if (*end++ == ':') name = end;
  }
  return {name, end};
}

// An exception must not pass through Expat, which is C, so it is kept until Expat has returned.
struct XmlParse {
  XmlHandler& handler;
  XML_Parser parser;
  std::exception_ptr failure;
  std::int64_t given = 0;     // bytes, to Expat
  std::int64_t row_end = -1;  // among those, of the last row that it has closed

  template <class Call>
  static void tell(void* self, const Call& call) {
    auto& parse = *static_cast<XmlParse*>(self);
    try {
      if (!parse.failure) call(parse.handler);
    } catch (...) {
      parse.failure = std::current_exception();
      XML_StopParser(parse.parser, XML_FALSE);
    }
  }
};

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == name) return pair[1];
  }
  return "";
}

void parse_xml(const ZipReader& zip, const ZipMember& member, XmlHandler& handler) {
  static constexpr XML_Memory_Handling_Suite limited{
      [](std::size_t size) { return expat_reallocate(nullptr, size); }, expat_reallocate,
      expat_free};
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(
      XML_ParserCreate_MM(nullptr, &limited, nullptr), XML_ParserFree);
  if (!parser) throw std::bad_alloc();
  XmlParse parse{handler, parser.get()};
  XML_SetUserData(parser.get(), &parse);
  XML_SetStartElementHandler(parser.get(), [](void* self, const char* name, const char** pairs) {
    XmlParse::tell(self, [&](XmlHandler& to) { to.open(local_name(name), XmlAttributes(pairs)); });
  });
  XML_SetEndElementHandler(parser.get(), [](void* self, const char* name) {
    XmlParse::tell(self, [&](XmlHandler& to) { to.close(local_name(name)); });
    if (auto& state = *static_cast<XmlParse*>(self); std::string_view(name) == "row") {
      state.row_end = XML_GetCurrentByteIndex(state.parser) + XML_GetCurrentByteCount(state.parser);
    }
  });
  XML_SetCharacterDataHandler(parser.get(), [](void* self, const char* text, int size) {
    XmlParse::tell(self, [&](XmlHandler& to) { to.text({text, text + size}); });
  });
  // A workbook has no document type, and only one of those can define entities.
  XML_SetStartDoctypeDeclHandler(parser.get(),
                                 [](void* self, const char*, const char*, const char*, int) {
                                   XML_StopParser(static_cast<XmlParse*>(self)->parser, XML_FALSE);
                                 });

  const auto feed = [&](std::string_view bytes, bool last) {
    parse.given += std::ssize(bytes);
    if (XML_Parse(parser.get(), bytes.data(), bytes.size(), last ? 1 : 0) == XML_STATUS_OK) return;
    if (parse.failure) std::rethrow_exception(parse.failure);
    const XML_Error code = XML_GetErrorCode(parser.get());
    if (code == XML_ERROR_NO_MEMORY) {
      fail("{}: the tags of {} pass the limit of {} MiB; save the sheet as CSV", zip.name(),
           member.name, most_expat_bytes >> 20);
    }
    fail("{}: {} is damaged ({}); restore the workbook from a copy", zip.name(), member.name,
         code == XML_ERROR_ABORTED ? "it declares a document type" : XML_ErrorString(code));
  };
  // Where Expat has just closed a row, whole plain rows can be passed without it.
  constexpr std::string_view end_of_row = "</row>";
  PlainXml plain;
  zip.read(member, member.size, [&](std::string_view bytes) {
    while (!bytes.empty() && !handler.is_done()) {
      const std::size_t end = bytes.find(end_of_row);
      const std::string_view row =
          bytes.substr(0, end == bytes.npos ? end : end + end_of_row.size());
      if (parse.row_end != parse.given || !plain.tell(row, handler)) feed(row, false);
      bytes.remove_prefix(row.size());
    }
    return !handler.is_done();
  });
  if (!handler.is_done()) feed("", true);
}

void for_each_element(const ZipReader& zip, const ZipMember& member,
                      const std::function<void(std::string_view, const XmlAttributes&)>& visit) {
  struct Visitor final : XmlHandler {
    void open(std::string_view element, const XmlAttributes& attributes) override {
      (*call)(element, attributes);
    }
    const std::function<void(std::string_view, const XmlAttributes&)>* call = nullptr;
  } visitor;
  visitor.call = &visit;
  parse_xml(zip, member, visitor);
}

}  // namespace wavebank
