#pragma once

// Turns values into bytes and back with cereal, to send them to another process of the same program. Its
// headers are slow to compile, so only source files include this one.
#include <filesystem>
#include <sstream>
#include <string>

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/memory.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/unordered_map.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>

#include "mortise/base/geometry.h"

/// Makes a struct serializable, given a name for each of its members. If the struct gains a member, this
/// fails to compile, so none can be left behind.
#define MORTISE_SERIALIZE(Type, ...)              \
  template <class Archive>                        \
  void serialize(Archive& archive, Type& whole) { \
    auto& [__VA_ARGS__] = whole;                  \
    archive(__VA_ARGS__);                         \
  }

namespace cereal {

/// The constraint keeps this from accepting a string, which converts to a path.
template <class Archive, class Path, class = std::enable_if_t<std::is_same_v<Path, std::filesystem::path>>>
void save(Archive& archive, const Path& path) {
  archive(path.string());
}

template <class Archive>
void load(Archive& archive, std::filesystem::path& path) {
  std::string text;
  archive(text);
  path = text;
}

}  // namespace cereal

namespace mortise {

MORTISE_SERIALIZE(Vec2, x, y)

template <class... Values>
std::string to_bytes(const Values&... values) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive archive(stream);
  archive(values...);
  return stream.str();
}

template <class... Values>
void from_bytes(const std::string& bytes, Values&... values) {
  std::istringstream stream(bytes);
  cereal::BinaryInputArchive archive(stream);
  archive(values...);
}

}  // namespace mortise
