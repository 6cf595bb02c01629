#include "mortise/input/abaqus/deck/deck_function.h"

namespace mortise::abaqus {
namespace {

struct Evaluation {
  DeckLocator* locator;
  Vec2 point;

  double operator()(const LinearFunction& function) const { return function.at(point); }
  double operator()(const FrameAngle& angle) const { return angle.at(point); }
  double operator()(const ProfileDistance& distance) const { return distance.at(point); }

  double operator()(const ValuesAtNodes& field) const {
    const CellPosition at = locator->find(field.body, point);
    const InputCell& cell = locator->deck.mesh.cell(at.cell);
    double sum = 0;
    for (int k = 0; k < cell.size; ++k) sum += at.weights[k] * (*field.values)[cell.nodes[k]];
    return sum;
  }

  double operator()(const LinearInCells& field) const {
    const int cell = locator->find(field.body, point).cell;
    return field.functions[sorted_position(locator->deck.body_cells[field.body], cell)].at(point);
  }

  double operator()(const ValuesInCell& field) const {
    const CellPosition at = position_in_cell(locator->deck.mesh, field.cell, point);
    // The weights add up to 1, except at a point that the closing of a gap has moved off the side.
    double sum = 0;
    double weight = 0;
    for (const auto& [k, value] : field.values) {
      sum += at.weights[k] * value;
      weight += at.weights[k];
    }
    return sum / weight;
  }
};

}  // namespace

CellPosition DeckLocator::find(int body, Vec2 point) {
  return finders_.try_emplace(body, deck.mesh, deck.body_cells[body]).first->second.find(point);
}

double DeckFunction::operator()(Vec2 point) const {
  return std::visit(Evaluation{locator.get(), point}, definition);
}

}  // namespace mortise::abaqus
