#include "io/vtk_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <set>

namespace stillfilm {
namespace {

constexpr int vtk_format_version = 1;

/// Arrays whose values follow the XML as raw bytes.
class AppendedArrays {
 public:
  /// Returns the element that declares it.
  template <class Number>
  std::string add(const char* name, const std::vector<Number>& values, int components = 1) {
    const std::uint64_t size = values.size() * sizeof(Number), offset = bytes_.size();
    bytes_.append(reinterpret_cast<const char*>(&size), sizeof size)
        .append(reinterpret_cast<const char*>(values.data()), size);
    return fmt::format(
        R"(<DataArray type="Float{}" Name="{}" NumberOfComponents="{}" NumberOfTuples="{}" format="appended" offset="{}"/>)"
        "\n",
        8 * sizeof(Number), name, components, values.size() / components, offset);
  }

  const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
};

std::string xml_attribute(const std::string& text) {
  std::string escaped;
  for (const char c : text)
    escaped += c == '&' || c == '<' || c == '"' ? fmt::format("&#{};", int{c}) : std::string(1, c);
  return escaped;
}

}  // namespace

std::string vtk_grid(const Snapshot& record, const FourierGrid& grid, const Scales& scales) {
  const FilmFlow& flow = record.flow;
  std::set<double> levels = {0.0, 1.0};
  if (!flow.u.empty()) levels.insert(flow.s.begin(), flow.s.end());
  for (const CarriedField* field : {&flow.temperature, &flow.concentration})
    levels.insert(field->s.begin(), field->s.end());
  const std::vector<double> depths(levels.begin(), levels.end());
  // A field is linear between its own levels.
  const auto inside = [&](const std::vector<double>& s, const std::vector<double>& values, int at,
                          std::size_t k) {
    const long above = std::lower_bound(s.begin() + 1, s.end() - 1, depths[k]) - s.begin();
    return std::lerp(values[(above - 1) * grid.field_size() + at], values[above * grid.field_size() + at],
                     (depths[k] - s[above - 1]) / (s[above] - s[above - 1]));
  };
  // VTK runs through x, then the depth, then z. `value` takes the place in a field, and the level.
  const auto gathered = [&]<class Number>(Number /*type*/, const auto& value) {
    std::vector<Number> values;
    for (int j = 0; j < grid.nz(); ++j) {
      for (std::size_t k = 0; k < depths.size(); ++k) {
        for (int at = j * grid.nx(); at < (j + 1) * grid.nx(); ++at) {
          for (const double component : value(at, k)) values.push_back(static_cast<Number>(component));
        }
      }
    }
    return values;
  };

  AppendedArrays arrays;
  std::string constants = arrays.add("TimeValue", std::vector{record.sample.t});
  constants += arrays.add("format_version", std::vector<double>{vtk_format_version});
  if (scales.known()) {
    constants += arrays.add("thickness_m", std::vector{scales.metres});
    constants += arrays.add("time_unit_s", std::vector{scales.seconds});
  }
  const std::vector<Point> wall = grid.points();
  const std::string points =
      arrays.add("Points",
                 gathered(0.0,
                          [&](int at, std::size_t k) {
                            return std::array{wall[at].x, depths[k] * record.h[at], wall[at].z};
                          }),
                 3);
  std::string fields =
      arrays.add("h", gathered(0.0, [&](int at, std::size_t) { return std::array{record.h[at]}; }));
  for (const auto& named : {std::pair("q", &record.q),
                            {"f", &record.f},
                            {"wall_shear", &flow.wall_shear},
                            {"wall_shear_z", &flow.wall_shear_z}}) {
    if (!named.second->empty())
      fields += arrays.add(
          named.first, gathered(0.0F, [&](int at, std::size_t) { return std::array{(*named.second)[at]}; }));
  }
  for (const auto& named :
       {std::pair("temperature", &flow.temperature), {"concentration", &flow.concentration}}) {
    const auto value = [&](int at, std::size_t k) {
      return std::array{inside(named.second->s, named.second->values, at, k)};
    };
    if (!named.second->values.empty()) fields += arrays.add(named.first, gathered(0.0F, value));
  }
  if (!flow.u.empty()) {
    const auto velocity = [&](int at, std::size_t k) {
      return std::array{inside(flow.s, flow.u, at, k), inside(flow.s, flow.v, at, k),
                        inside(flow.s, flow.w, at, k)};
    };
    fields += arrays.add("velocity", gathered(0.0F, velocity), 3);
  }
  return fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="StructuredGrid" version="1.0" byte_order="{0}" header_type="UInt64">
<StructuredGrid WholeExtent="{1}">
<FieldData>
{2}</FieldData>
<Piece Extent="{1}">
<PointData Scalars="h"{3}>
{4}</PointData>
<Points>
{5}</Points>
</Piece>
</StructuredGrid>
<AppendedData encoding="raw">_{6}
</AppendedData>
</VTKFile>
)",
                     std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian",
                     fmt::format("0 {} 0 {} 0 {}", grid.nx() - 1, depths.size() - 1, grid.nz() - 1),
                     constants, flow.u.empty() ? "" : R"( Vectors="velocity")", fields, points,
                     arrays.bytes());
}

std::string vtk_collection(const std::vector<std::pair<double, std::string>>& grids) {
  std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n";
  for (const auto& [time, path] : grids)
    text += fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", time, xml_attribute(path));
  return text + "</Collection>\n</VTKFile>\n";
}

}  // namespace stillfilm
