#include "mortise/mesh/abaqus_file.h"

#include <set>

#include <fmt/format.h>

#include "mortise/common/containers.h"
#include "mortise/common/faults.h"
#include "mortise/common/memory.h"
#include "mortise/common/text.h"
#include "mortise/mesh/abaqus_deck.h"
#include "mortise/mesh/abaqus_model.h"

namespace mortise::abaqus {
namespace {

double number_at(const DeckLine& line, int field) {
  if (field >= count(line.fields) || line.fields[field].empty()) return 0;
  const auto value = parse_number(line.fields[field]);
  if (!value)
    refuse(line.place(),
           fmt::format("{} is not a finite number; write decimals with a point, and commas between numbers",
                       in_quotes(line.fields[field])));
  return *value;
}

long long label_at(const DeckLine& line, int field) {
  const double value = number_at(line, field);
  if (value < 1 || value > 1e15 || value != std::floor(value))
    refuse(line.place(), fmt::format("{} is not a node or element number; give a positive whole number",
                                     in_quotes(line.fields[field])));
  return static_cast<long long>(value);
}

Point point_at(const DeckLine& line, int first) {
  return {number_at(line, first), number_at(line, first + 1), number_at(line, first + 2)};
}

/// Rodrigues's formula, about the axis from a to b.
Point rotated(const Point& point, const Point& a, const Point& b, double angle) {
  const double length = std::hypot(b[0] - a[0], b[1] - a[1], b[2] - a[2]);
  Point axis{};
  Point arm{};
  double along = 0;
  for (int i = 0; i < 3; ++i) {
    axis[i] = (b[i] - a[i]) / length;
    arm[i] = point[i] - a[i];
    along += axis[i] * arm[i];
  }
  Point result{};
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    result[i] = a[i] + arm[i] * std::cos(angle) + (axis[j] * arm[k] - axis[k] * arm[j]) * std::sin(angle) +
                axis[i] * along * (1 - std::cos(angle));
  }
  return result;
}

struct ElementType {
  enum Kind { cell, line, solid, unsupported, ignored } kind;
  int size = 0;
};

ElementType classify(const std::string& typed) {
  const std::string type = lower(typed);
  const auto is = [&](std::initializer_list<const char*> prefixes) {
    return std::any_of(prefixes.begin(), prefixes.end(),
                       [&](const char* prefix) { return starts_with(type, prefix); });
  };
  const int digit = type.size() > 3 ? type[3] - '0' : 0;
  if (is({"cps", "cpe", "cax"}) && (digit == 3 || digit == 4 || digit == 6 || digit == 8))
    return {ElementType::cell, digit};
  if (is({"m3d9"})) return {ElementType::cell, 9};  // what Gmsh writes for a nine-node quadrilateral
  if (is({"t2d2", "t3d2", "b21", "b31"})) return {ElementType::line, 2};
  if (is({"t2d3", "t3d3", "b22", "b32"})) return {ElementType::line, 3};
  if (is({"c3d", "dc3d", "sc6", "sc8"})) return {ElementType::solid};
  if (is({"mass", "spring", "dashpot", "rotaryi", "conn", "dcoup", "gap"})) return {ElementType::ignored};
  return {ElementType::unsupported};
}

class Listener : public DeckListener {
 public:
  void keyword(const DeckKeyword& keyword) override {
    finish_element();
    keyword_ = keyword;
    set_ = nullptr;
    const std::string& name = keyword.name;
    const std::set<std::string> geometric{"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"};
    if (geometric.count(name) > 0 ||
        (name == "NODE" && keyword.has("SYSTEM") && lower(keyword.required("SYSTEM")) != "r"))
      refuse(keyword.place, fmt::format("this *{} generates or moves the mesh, which is not supported; "
                                        "export plain Cartesian nodes and elements",
                                        name));
    if (name == "NODE" || name == "NSET") {
      if (name == "NSET" || keyword.has("NSET")) open_set(SetKind::nodes, keyword.required("NSET"));
      if (name == "NSET" && keyword.has("ELSET"))
        refuse(keyword.place, "*NSET with ELSET= is not supported; list the nodes");
    } else if (name == "ELEMENT" || name == "ELSET") {
      if (name == "ELEMENT") type_ = classify(keyword.required("TYPE"));
      if (name == "ELEMENT" && type_.kind == ElementType::ignored)
        unused_.insert("*ELEMENT of type " + keyword.required("TYPE"));
      if (name == "ELSET" || keyword.has("ELSET")) open_set(SetKind::elements, keyword.required("ELSET"));
    } else if (name == "SURFACE" && (!keyword.has("TYPE") || lower(keyword.required("TYPE")) == "element")) {
      open_set(SetKind::element_surface, keyword.required("NAME"));
    } else if (name == "SURFACE" && lower(keyword.required("TYPE")) == "node") {
      open_set(SetKind::node_surface, keyword.required("NAME"));
    } else if (!change_scope()) {
      unused_.insert("*" + name);
    }
  }

  void data(const DeckLine& line) override {
    if (keyword_.name == "NODE")
      add_node(line);
    else if (keyword_.name == "ELEMENT")
      add_element_line(line);
    else if (keyword_.name == "INSTANCE")
      add_placement(line);
    else if (keyword_.name == "SYSTEM")
      refuse(line.place(),
             "*SYSTEM moves the mesh, which is not supported; export nodes in global coordinates");
    else if (keyword_.name == "SURFACE" && set_ != nullptr)
      add_faces(line);
    else if (set_ != nullptr)
      add_members(line);
  }

  MeshFile finish(const std::string& file) {
    finish_element();
    close_scope();
    if (scopes_.size() == 1)
      for (auto& [name, part] : parts_) scopes_.push_back(std::move(part));
    MeshFile mesh = flatten(scopes_, file);
    if (!unused_.empty())
      mesh.notes.push_back(fmt::format("{}: keywords not used: {}", file, fmt::join(unused_, ", ")));
    return mesh;
  }

 private:
  Scope& scope() { return part_ != nullptr ? *part_ : in_instance_ ? scopes_.back() : scopes_.front(); }

  void open_set(SetKind kind, const std::string& name) {
    set_ = &scope().sets.try_emplace({kind, lower(name)}, Set{name, keyword_.place, {}}).first->second;
  }

  bool change_scope() {
    const std::string name = replace_all(keyword_.name, " ", "");
    if (name != "PART" && name != "INSTANCE" && name != "ENDPART" && name != "ENDINSTANCE")
      return name == "ASSEMBLY" || name == "ENDASSEMBLY";
    close_scope();
    if (name == "PART") {
      part_ = &parts_[lower(keyword_.required("NAME"))];
      part_->name = keyword_.required("NAME");
    } else if (name == "INSTANCE") {
      const auto part = parts_.find(lower(keyword_.required("PART")));
      if (part == parts_.end())
        refuse(keyword_.place, fmt::format("there is no part {}; define it with *PART first",
                                           in_quotes(keyword_.required("PART"))));
      constexpr double bytes_per_item = 400;
      copied_bytes_ +=
          bytes_per_item * static_cast<double>(part->second.nodes.size() + part->second.elements.size());
      if (copied_bytes_ > available_bytes_)
        refuse(keyword_.place,
               fmt::format("the instances so far need about {} of memory, more than is free; use fewer",
                           bytes_text(copied_bytes_)));
      scopes_.push_back(part->second);
      scopes_.back().name = keyword_.required("NAME");
      in_instance_ = true;
    }
    return true;
  }

  /// An instance may define its own nodes after its placement, so they are all moved at its end.
  void close_scope() {
    if (in_instance_ && !placement_.empty()) {
      for (auto& [number, point] : scopes_.back().nodes) {
        for (const auto& line : placement_) {
          if (line.size() == 1)
            for (int i = 0; i < 3; ++i) point[i] += line[0][i];
          else if (line[2][0] != 0)
            point = rotated(point, line[0], line[1], radians(line[2][0]));
        }
      }
    }
    placement_.clear();
    in_instance_ = false;
    part_ = nullptr;
  }

  void add_placement(const DeckLine& line) {
    const bool rotation =
        line.fields.size() == 7 && (point_at(line, 0) != point_at(line, 3) || number_at(line, 6) == 0);
    if ((!rotation && line.fields.size() > 3) || placement_.size() == 2)
      refuse(line.place(),
             "this is neither a translation nor a rotation; give x, y, z, then two points of an axis and an "
             "angle");
    placement_.push_back(rotation
                             ? std::vector<Point>{point_at(line, 0), point_at(line, 3), point_at(line, 6)}
                             : std::vector<Point>{point_at(line, 0)});
  }

  void add_node(const DeckLine& line) {
    const long long number = label_at(line, 0);
    // Three more fields would be a shell's normal. In a 2D mesh they come from decimal commas.
    if (line.fields.size() > 4)
      refuse(line.place(),
             fmt::format("node {} has more than three coordinates; write decimals with a point", number));
    const auto [known, is_new] = scope().nodes.insert({number, point_at(line, 1)});
    if (!is_new && known->second != point_at(line, 1))
      refuse(line.place(), fmt::format("node {} is defined twice; number it anew", number));
    if (set_ != nullptr) set_->members.push_back({"", "", number, number});
  }

  void add_element_line(const DeckLine& line) {
    if (type_.kind == ElementType::ignored) return;
    if (type_.kind == ElementType::solid || type_.kind == ElementType::unsupported)
      refuse(line.place(),
             fmt::format("element {} is of {} type {}; give a 2D mesh of CPS, CPE or CAX elements with 3, 4, "
                         "6 or 8 nodes",
                         label_at(line, 0), type_.kind == ElementType::solid ? "the 3D" : "the unsupported",
                         in_quotes(keyword_.required("TYPE"))));
    if (element_.empty()) element_place_ = line.place();
    for (int field = 0; field < count(line.fields); ++field) element_.push_back(label_at(line, field));
    if (count(element_) > type_.size) finish_element();
  }

  void finish_element() {
    if (element_.empty()) return;
    const long long number = element_[0];
    if (count(element_) != type_.size + 1)
      refuse(element_place_, fmt::format("element {} does not have the {} nodes of its type; mend the line",
                                         number, type_.size));
    Element element{type_.kind == ElementType::cell, {element_.begin() + 1, element_.end()}};
    if (!element.is_cell) element.nodes = {element_[1], element_.back()};
    if (!scope().elements.insert({number, element}).second)
      refuse(element_place_, fmt::format("element {} is defined twice; number it anew", number));
    if (set_ != nullptr) set_->members.push_back({"", "", number, number});
    element_.clear();
  }

  [[nodiscard]] Member member_at(const DeckLine& line, int field) const {
    Member member{keyword_.has("INSTANCE") ? keyword_.required("INSTANCE") : "", ""};
    if (parse_number(line.fields[field]))
      member.first = member.last = label_at(line, field);
    else
      member.set_name = line.fields[field];
    return member;
  }

  void add_members(const DeckLine& line) {
    if (!keyword_.has("GENERATE")) {
      for (int field = 0; field < count(line.fields); ++field)
        if (!line.fields[field].empty()) set_->members.push_back(member_at(line, field));
      return;
    }
    if (line.fields.size() < 2 || line.fields.size() > 3 || label_at(line, 0) > label_at(line, 1))
      refuse(line.place(), "this is not a range; GENERATE takes first, last and an optional step");
    Member range = member_at(line, 0);
    range.last = label_at(line, 1);
    range.step = line.fields.size() == 3 ? label_at(line, 2) : 1;
    set_->members.push_back(range);
  }

  void add_faces(const DeckLine& line) {
    Member member = member_at(line, 0);
    const std::string face = line.fields.size() > 1 ? lower(line.fields[1]) : "";
    if (face.size() == 2 && (face[0] == 's' || face[0] == 'e') && face[1] >= '1' && face[1] <= '9')
      member.face = face[1] - '0';
    else if (!face.empty() && face != "spos" && face != "sneg" && !parse_number(face))
      refuse(line.place(), fmt::format("{} is not a face; give S1 to S4", in_quotes(line.fields[1])));
    set_->members.push_back(member);
  }

  std::vector<Scope> scopes_{1};
  std::map<std::string, Scope> parts_;
  Scope* part_ = nullptr;
  bool in_instance_ = false;
  std::vector<std::vector<Point>> placement_;  // a translation, or two points of an axis and the angle
  DeckKeyword keyword_;
  Set* set_ = nullptr;
  ElementType type_{ElementType::ignored};
  std::vector<long long> element_;  // its number and nodes so far
  std::string element_place_;
  std::set<std::string> unused_;
  double copied_bytes_ = 0, available_bytes_ = memory_available(1);
};

}  // namespace
}  // namespace mortise::abaqus

namespace mortise {

MeshFile read_abaqus_file(const std::filesystem::path& file, const std::string& place) {
  abaqus::Listener listener;
  const std::vector<std::string> files = read_deck(file, place, listener);
  MeshFile mesh = listener.finish(file.string());
  mesh.files = files;
  return mesh;
}

}  // namespace mortise
