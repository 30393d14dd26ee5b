#pragma once

#include <functional>
#include <optional>

namespace stillfilm {

/// How often `work` asked the C library for memory, on any thread. Empty where that cannot be counted:
/// under AddressSanitizer, which owns the allocator, or without glibc.
std::optional<long> count_allocations(const std::function<void()>& work);

}  // namespace stillfilm
