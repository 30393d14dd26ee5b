// A saved controller as a filter program: each line in holds a height for every sensor, and each line out an
// amplitude for every actuator. On a rig, put the sensors' and the valves' drivers in place of the streams.
//
//     stillfilm design examples/sensors.toml -o controller
//     build/examples_real_time controller/controller.nc < heights.txt
#include <iostream>
#include <stillfilm/controller.hpp>
#include <vector>

namespace {

bool read_sensors(std::vector<double>& heights) {
  for (double& height : heights) std::cin >> height;
  return !std::cin.fail();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: real_time controller.nc < heights\n";
    return 2;
  }
  try {
    stillfilm::Controller controller(argv[1]);
    std::vector<double> heights(controller.sensors().size());
    while (read_sensors(heights)) {  // Once every controller.interval().
      for (const double amplitude : controller.update(heights)) std::cout << amplitude << ' ';
      std::cout << '\n' << std::flush;
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
