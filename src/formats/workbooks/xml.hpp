#pragma once

#include <functional>
#include <string_view>

#include "formats/archives/zip_reader.hpp"

namespace wavebank {

// Names of elements and attributes are given without their namespace prefix.
class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}
  // "" if there is none of that name.
  std::string_view operator[](std::string_view name) const;

 private:
  const char** pairs_;
};

// Is told of the parts of an XML document in order. It may throw.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  virtual void open(std::string_view element, const XmlAttributes& attributes) = 0;
  virtual void close(std::string_view /*element*/) {}
  // One stretch of text may come in several pieces.
  virtual void text(std::string_view /*piece*/) {}
  // Once it is, the rest of the document may be left unread.
  virtual bool is_done() const { return false; }
};

// Streams a member of an archive through the handler, in limited memory.
void parse_xml(const ZipReader& zip, const ZipMember& member, XmlHandler& handler);

// The same for a caller that needs only the start of each element.
void for_each_element(const ZipReader& zip, const ZipMember& member,
                      const std::function<void(std::string_view, const XmlAttributes&)>& visit);

}  // namespace wavebank
