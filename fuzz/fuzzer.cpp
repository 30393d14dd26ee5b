// One libFuzzer program for every parser; STILLFILM_FUZZ_TARGET names the one to try.
#include <cstdint>
#include <cstdlib>

#include "properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("STILLFILM_FUZZ_TARGET");
  for (const auto& target : stillfilm::fuzz::targets) {
    if (name == nullptr || target.name == name) target.check({reinterpret_cast<const char*>(data), size});
  }
  return 0;
}
