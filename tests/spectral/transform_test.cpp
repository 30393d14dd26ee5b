#include "spectral/transform.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"
#include "spectral/batch_transform.hpp"

namespace stillfilm {
namespace {

class Transforms : public testing::TestWithParam<std::pair<int, int>> {
 protected:
  Spectrum random_spectrum() {
    Spectrum spectrum(grid.spectrum_size());
    for (const Mode mode : grid.modes()) {
      const Complex c(random.normal(), mode == Mode{} ? 0 : random.normal());
      spectrum[grid.index(mode)] = c;
      if (mode.n == 0) spectrum[grid.index({0, -mode.m})] = std::conj(c);
    }
    return spectrum;
  }

  // The Fourier series, or its derivative in x, summed term by term.
  double direct_sum(const Spectrum& spectrum, int i, int j, int derivative = 0) const {
    double total = 0;
    for (const Mode mode : grid.modes()) {
      const double phase = 2 * pi * (1.0 * mode.n * i / grid.nx() + 1.0 * mode.m * j / grid.nz());
      const Complex factor = derivative == 0 ? Complex(1) : imaginary_unit * grid.k(mode.n);
      total += FourierGrid::multiplicity(mode) *
               (factor * spectrum[grid.index(mode)] * std::polar(1.0, phase)).real();
    }
    return total;
  }

  FourierGrid grid{{7, 5}, GetParam().first, GetParam().second};
  Random random{3};
};

TEST_P(Transforms, OneFieldEqualsItsDirectSumAndComesBack) {
  const Spectrum spectrum = random_spectrum();
  Transform transform(grid);
  const Field field = transform.to_field(spectrum);
  for (int p = 0; p < grid.field_size(); ++p) {
    EXPECT_NEAR(field[p], direct_sum(spectrum, p % grid.nx(), p / grid.nx()), 1e-12);
  }
  const Spectrum back = transform.to_spectrum(field);
  for (int i = 0; i < grid.spectrum_size(); ++i) EXPECT_LT(std::abs(back[i] - spectrum[i]), 1e-13);
}

TEST_P(Transforms, ABatchGivesFieldsAndSlopesAndAddsSlopesOnTheWayBack) {
  const std::vector<Spectrum> spectra = {random_spectrum(), random_spectrum(), random_spectrum()};
  const Lines lines{.sloped = 1, .paired = 1};
  BatchTransform batch(grid, lines, lines, 1);
  for (int n = 0; n <= grid.max_n(); ++n) {
    for (int field = 0; field < 3; ++field) {
      std::copy_n(&spectra[field][n * grid.nz()], grid.nz(),
                  reinterpret_cast<Complex*>(&batch.column_input(0)[field]));
    }
    batch.send_column(n, 0);
  }

  AlignedVector<Pack> row(2 * batch.row_pitch());
  for (int j = 0; j < grid.nz(); ++j) {
    batch.receive_row(j, 0, row.data());
    for (int i = 0; i < grid.nx(); ++i) {
      const auto points = RowPoints<Pack>{row.data(), batch.row_pitch()} + i / 4;
      const int lane = std::array{0, 2, 1, 3}[i % 4];
      EXPECT_NEAR(points[0].first[lane], direct_sum(spectra[0], i, j), 1e-12);
      EXPECT_NEAR(points[0].second[lane], direct_sum(spectra[0], i, j, 1), 1e-11);
      EXPECT_NEAR(points[1].first[lane], direct_sum(spectra[1], i, j), 1e-12);
      EXPECT_NEAR(points[1].second[lane], direct_sum(spectra[2], i, j), 1e-12);
    }
    batch.send_row(j, 0, row.data());
  }

  for (const Mode mode : grid.modes()) {
    const Strided<const Pack> column = batch.receive_column(mode.n, 0);
    for (int field = 0; field < 3; ++field) {
      // The sloped line comes back as A + ∂²A/∂x².
      const double factor = field == 0 ? 1 - std::pow(grid.k(mode.n), 2) : 1;
      const Complex back = reinterpret_cast<const Complex*>(&column[field])[grid.index({0, mode.m})];
      EXPECT_LT(std::abs(back - factor * spectra[field][grid.index(mode)]), 1e-12);
    }
  }
}

// A row this long is laid out otherwise than a short one.
TEST(LongRow, GivesTheFieldsOfASingleTransformAndComesBack) {
  const FourierGrid grid({5000, 1}, 8192, 1);
  Random random(5);
  const Lines lines{.sloped = 1, .paired = 1};
  BatchTransform batch(grid, lines, lines, 1);
  std::vector<Spectrum> spectra(3, Spectrum(grid.spectrum_size()));
  for (int n = 0; n <= grid.max_n(); ++n) {
    for (int field = 0; field < 3; ++field) {
      spectra[field][n] = {random.normal(), n == 0 ? 0 : random.normal()};
      *reinterpret_cast<Complex*>(&batch.column_input(0)[field]) = spectra[field][n];
    }
    batch.send_column(n, 0);
  }
  AlignedVector<Pack> row(2 * batch.row_pitch());
  batch.receive_row(0, 0, row.data());
  Transform single(grid);
  const Field sloped = single.to_field(spectra[0]), paired = single.to_field(spectra[2]);
  for (int i = 0; i < grid.nx(); ++i) {
    const auto points = RowPoints<Pack>{row.data(), batch.row_pitch()} + i / 4;
    const int lane = std::array{0, 2, 1, 3}[i % 4];
    ASSERT_NEAR(points[0].first[lane], sloped[i], 1e-10);
    ASSERT_NEAR(points[1].second[lane], paired[i], 1e-10);
  }
  batch.send_row(0, 0, row.data());
  for (int n = 0; n <= grid.max_n(); ++n) {
    const Complex back = *reinterpret_cast<const Complex*>(&batch.receive_column(n, 0)[1]);
    ASSERT_LT(std::abs(back - spectra[1][n]), 1e-12);
  }
}

INSTANTIATE_TEST_SUITE_P(EvenOddAndFlatGrids, Transforms,
                         testing::Values(std::pair{8, 6}, std::pair{9, 7}, std::pair{10, 1},
                                         std::pair{6, 2}));

}  // namespace
}  // namespace stillfilm
