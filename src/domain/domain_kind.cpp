#include "domain/domain_kind.hpp"

#include "domain/box/box.hpp"
#include "domain/plate/plate.hpp"

namespace stillfilm {

const DomainKind& kind_of(const Domain& domain) {
  static const Box box;
  static const Plate plate;
  if (domain.ends == Ends::open) return plate;
  return box;
}

const DomainKind& kind_of(const Topology& topology) { return dynamic_cast<const DomainKind&>(topology); }

const Topology& topology_of(const Domain& domain) { return kind_of(domain); }

}  // namespace stillfilm
