#pragma once

#include <string>
#include <vector>

#include "bank/diagnose/diagnosis.hpp"
#include "bank/filter_set.hpp"
#include "bank/proof.hpp"
#include "bank/properties.hpp"
#include "bank/response.hpp"

namespace wavebank {

// All that verify-pr finds out about one bank.
struct BankVerdict {
  Draft draft;  // the filters, with the decimation at which they were examined
  Proof proof;
  Properties properties;
  Stopband stopband;  // of the analysis lowpass
  std::vector<Finding> findings;
  double round_trip_error = 0;
};

struct SetVerdict {
  FilterSet set;
  std::vector<BankVerdict> banks;  // in the order of set.banks
  bool counts = true;  // false where a bank is known to be approximate, and was not asked for

  // The bank with the largest error bound, which speaks for a dual-tree set.
  const BankVerdict& worst() const;
  bool pass() const { return worst().proof.pass; }
};

// How the verdicts were reached, and how to show them.
struct ReportStyle {
  double tolerance = 0;
  std::string round_trip;  // such as "64 random samples, 1 level, periodization"
  bool colour = false;
};

std::string verdict_json(const SetVerdict& verdict);
std::string verdict_page(const SetVerdict& verdict, const ReportStyle& style);

// One row each, the diagnoses, and a count.
std::string verdict_table(const std::vector<SetVerdict>& verdicts, const ReportStyle& style);

}  // namespace wavebank
