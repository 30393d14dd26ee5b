// The rules and cautions that depend on `domain.ends`.
#pragma once

#include <optional>
#include <string_view>

#include "case/rules.hpp"

namespace stillfilm {

/// Beyond this the inlet's answer is no longer within a few percent of the linear one.
inline constexpr double linear_inlet_height = 0.05;

void validate_ends(const Case& c);
std::vector<std::string> plate_cautions(const Case& c);

/// For a bias that adds this flow for each unit of span. It may be empty.
std::string caution_of_added_flow(const Case& c, double flow);

// For what only one kind of domain can do. Each throws InputError with the message.
void require_box(const Case& c, const std::string& message);
void require_plate(const Case& c, const std::string& message);
/// Unless the film of `source`, which is stored at `path`, can start that of `c`.
void require_film_fits(const Case& source, const Case& c, const std::string& path);

/// Of a stored file with these `domain_ends`. Empty if they are unknown.
std::optional<Domain> stored_domain(double length, double width, std::string_view ends);

}  // namespace stillfilm
