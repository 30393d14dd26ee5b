// A plant's equations and its forcing terms as one operator,
//
//     (y, dy/dt) ↦ F(y, dy/dt) + sources(x, z, t).
//
// It knows nothing of time steps: its client says what the time derivative is, and finds the zero.
#pragma once

#include "core/team.hpp"
#include "physics/forcing/forcing.hpp"
#include "physics/kernel/equations.hpp"
#include "physics/model.hpp"

namespace stillfilm {

/// Nothing allocates after construction.
class Residual {
 public:
  /// The terms must outlive it.
  explicit Residual(const Plant& plant, std::vector<Forcing*> terms = {});

  const FourierGrid& grid() const { return grid_; }
  const Team& team() const { return team_; }

  /// Evaluates all but the last pass. film(column, worker) gives the ColumnInstant, which it may make on the
  /// spot.
  template <class Film>
  HeightRange evaluate(const Film& film) {
    team_.for_each(column_count(grid_), [&](int column, int worker) {
      equations_.send_column(column, worker, film(column, worker));
    });
    return equations_.evaluate_rows(team_);
  }
  /// The last pass, which a client joins to its own work on a column.
  void finish_column(int column, int worker, Column residual);

  /// All of it at once. Returns false, as the result then means nothing, unless h > 0.
  bool operator()(const Instant& at, ModeArray& residual);

 private:
  FourierGrid grid_;
  Team team_;
  Equations equations_;
  std::vector<Forcing*> terms_;
};

/// The derivative of F at one film, by dual numbers. Its products do not allocate.
class Tangent {
 public:
  explicit Tangent(const Plant& plant);

  void take_at(const Instant& film);
  /// Null unless the film is the same in every row. It then serves a grid of any width too.
  std::shared_ptr<const RowJacobian> shared_row() const { return shared_row_; }
  void take_row(std::shared_ptr<const RowJacobian> row) { shared_row_ = std::move(row); }
  /// Writes the change of F.
  void operator()(const Instant& change, ModeArray& result);

 private:
  void send(const Instant& at);

  FourierGrid grid_;
  Team team_;
  Equations equations_;
  AlignedVector<Pack> film_;  // What the kernel reads, row after row.
  std::shared_ptr<const RowJacobian> shared_row_;
};

/// Of a film with these unknowns, and no inputs.
Spectrum output_of(const Plant& plant, const std::vector<Spectrum>& unknowns, Observable output);

}  // namespace stillfilm
