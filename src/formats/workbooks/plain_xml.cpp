#include "formats/workbooks/plain_xml.hpp"

namespace wavebank {
namespace {

// Every scan stops at the NUL that ends the copy.
char* past_xml_name(char* at, bool with_prefix) {
  while (((*at | 32) >= 'a' && (*at | 32) <= 'z') || (*at >= '0' && *at <= '9') ||
         (with_prefix && *at == ':')) {
    ++at;
  }
  return at;
}

char* past_plain_text(char* at, char stop) {
  while (*at >= ' ' && *at <= '~' && *at != '<' && *at != '&' && *at != stop) ++at;
  return at;
}

}  // namespace

// `at` is past the <. Returns the end of the tag, or null.
char* PlainXml::scan_start_tag(char* at) {
  char* end = past_xml_name(at, false);
  if (end == at) return nullptr;
  const std::string_view name(at, end);
  events_.push_back({Event::open, name, attributes_.size()});
  while (end[0] == ' ' && end[1] != '/') {
    char* equals = past_xml_name(end + 1, true);
    if (equals == end + 1 || equals[0] != '=' || equals[1] != '"') return nullptr;
    char* quote = past_plain_text(equals + 2, '"');
    if (*quote != '"') return nullptr;
    *equals = *quote = '\0';
    attributes_.push_back(end + 1);
    attributes_.push_back(equals + 2);
    end = quote + 1;
  }
  attributes_.push_back(nullptr);
  if (*end == ' ') ++end;
  if (*end == '/') {
    events_.push_back({Event::close, name});
    ++end;
  } else {
    open_.push_back(name);
  }
  return *end == '>' ? end + 1 : nullptr;
}

bool PlainXml::scan() {
  for (char* at = copy_.data(); at != copy_.data() + copy_.size();) {
    if (*at != '<') {
      char* end = past_plain_text(at, '<');
      if (*end != '<') return false;
      events_.push_back({Event::text, {at, end}});
      at = end;
    } else if (at[1] == '/') {
      char* end = past_xml_name(at + 2, false);
      if (*end != '>' || open_.empty() || open_.back() != std::string_view(at + 2, end)) {
        return false;
      }
      events_.push_back({Event::close, open_.back()});
      open_.pop_back();
      at = end + 1;
    } else {
      at = scan_start_tag(at + 1);
      if (at == nullptr) return false;
    }
  }
  return open_.empty();
}

bool PlainXml::tell(std::string_view xml, XmlHandler& handler) {
  copy_ = xml;
  events_.clear();
  attributes_.clear();
  open_.clear();
  if (!scan()) return false;
  for (const Event& event : events_) {
    if (event.kind == Event::open) {
      handler.open(event.text_or_name, XmlAttributes(&attributes_[event.first_attribute]));
    } else if (event.kind == Event::text) {
      handler.text(event.text_or_name);
    } else {
      handler.close(event.text_or_name);
    }
  }
  return true;
}

}  // namespace wavebank
