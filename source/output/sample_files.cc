#include "mortise/output/sample_files.h"

#include <utility>

#include <fmt/compile.h>
#include <fmt/format.h>

#include "mortise/analysis/postprocess/result_fields.h"
#include "mortise/analysis/postprocess/solution_fields.h"
#include "mortise/base/text.h"
#include "mortise/model/shared_mesh.h"

namespace mortise {

std::string csv_text(const std::string& text) {
  std::string safe = text.find_first_of("=+-@") == 0 ? "'" + text : text;
  if (safe.find_first_of(",;\"\n") == std::string::npos) return safe;
  return "\"" + replace_all(safe, "\"", "\"\"") + "\"";
}

void write_tie_rows(std::ostream& stream, const std::string& start, const std::vector<std::string>& names,
                    const std::vector<TieTrace>& traces) {
  MORTISE_ASSERT(traces.size() == names.size(), "there is a trace for each tie");
  for (int tie = 0; tie < count(traces); ++tie) {
    const std::string prefix = start + csv_text(names[tie]);
    for (const TraceSample& s : traces[tie].samples) {
      const std::array values{s.arc_length,     s.position.x, s.position.y, s.displacement.x,
                              s.displacement.y, s.lambda.x,   s.lambda.y,   s.normal_traction,
                              s.shear_traction, s.slip,       s.opening};
      if (!s.repeated) stream << fmt::format("{},{}\n", prefix, fmt::join(values, ","));
    }
  }
}

std::string paths_header(const Problem& problem) {
  const bool has_stresses = problem.analysis != Analysis::heat;
  return fmt::format(
      "path,step,distance,x,y,body{}{}{}\n", has_stresses ? ",ux,uy,sxx,syy,szz,sxy,mises" : "",
      problem.solves_heat() ? ",temperature,qx,qy" : "", has_stresses ? ",s1,s2,s3,tresca,stt,snn,snt" : "");
}

std::string paths_rows(const Problem& problem, const std::string& step,
                       const std::vector<PathTrace>& traces) {
  MORTISE_ASSERT(traces.size() == problem.paths.size(), "there is a trace for each path");
  const bool has_heat = problem.solves_heat();
  std::string text;
  for (int p = 0; p < count(traces); ++p) {
    for (const PathSample& s : traces[p].samples) {
      text += fmt::format("{},{},{},{},{},{}", csv_text(problem.paths[p].name), csv_text(step), s.distance,
                          s.position.x, s.position.y, csv_text(problem.bodies[s.body].name));
      if (problem.analysis != Analysis::heat)
        for (const ProbeField& field : probe_fields) text += fmt::format(",{}", s.values.*field.member);
      if (has_heat)
        for (const auto& field : heat_probe_fields)
          text += traces[p].has_heat ? fmt::format(",{}", s.heat.*field.member + 0.0) : ",";
      if (problem.analysis != Analysis::heat) {
        const auto [s1, s2, s3, tresca] = principal_stresses_of(s.values);
        const PathStress turned = in_path_axes(stress_of(s.values), s.tangent);
        for (const double value : {s1, s2, s3, tresca, turned.stt, turned.snn, turned.snt})
          text += fmt::format(",{}", value + 0.0);
      }
      text += "\n";
    }
  }
  return text;
}

std::string contacts_rows(const Problem& problem, const std::string& step,
                          const std::vector<ContactTrace>& traces) {
  MORTISE_ASSERT(traces.size() == problem.contacts.size(), "there is a trace for each contact");
  constexpr std::array states{"open", "slip", "stick"};  // by NodeState
  std::string text;
  for (int c = 0; c < count(traces); ++c) {
    for (const ContactSample& s : traces[c].samples) {
      text += csv_text(step) + "," + csv_text(problem.contacts[c].name);
      for (const double value :
           {s.arc_length, s.position.x, s.position.y, s.pressure, s.shear, s.opening, s.slip})
        text += fmt::format(",{}", value + 0.0);
      text += fmt::format(",{}\n", states[static_cast<int>(s.state)]);
    }
  }
  return text;
}

std::string nodes_header(const Problem& problem) {
  return fmt::format("step,instance,node,x,y,ux,uy,fx,fy{}\n", problem.solves_heat() ? ",temperature" : "");
}

void write_node_rows(std::ostream& stream, const Problem& problem, const std::string& step,
                     const std::vector<NodeResult>& results) {
  const SharedMesh& shared_mesh = *problem.shared_mesh;
  const bool has_heat = problem.solves_heat();
  const std::string* instance = nullptr;
  std::string start;
  fmt::memory_buffer row;
  const auto add_vector = [&](bool is_computed, Vec2 vector) {
    if (is_computed)
      fmt::format_to(fmt::appender(row), FMT_COMPILE(",{},{}"), vector.x + 0.0, vector.y + 0.0);
    else
      row.append(std::string_view(",,"));
  };
  for (const auto& [node, displacement, reaction, temperature] : results) {
    const std::string* previous = std::exchange(instance, &shared_mesh.origin.instance_of(node));
    if (instance != previous) start = csv_text(step) + "," + csv_text(*instance);
    const Vec2 point = shared_mesh.mesh.points[node];
    row.clear();
    fmt::format_to(fmt::appender(row), FMT_COMPILE("{},{},{},{}"), start, shared_mesh.mesh.node_numbers[node],
                   point.x, point.y);
    add_vector(problem.analysis != Analysis::heat, displacement);
    add_vector(problem.analysis == Analysis::stress, reaction);
    if (has_heat) row.push_back(',');
    if (temperature) fmt::format_to(fmt::appender(row), FMT_COMPILE("{}"), *temperature + 0.0);
    row.push_back('\n');
    stream.write(row.data(), static_cast<std::streamsize>(row.size()));
  }
}

}  // namespace mortise
