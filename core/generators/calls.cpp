#include "core/generators/calls.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/generators/random.hpp"

namespace shoal {
namespace {

constexpr Vertex kCircle = 12;
constexpr std::size_t kContacts = 8;
constexpr double kInCircle = 0.4;
constexpr double kInArea = 0.95;

// Calls in each hour, relatively.
constexpr std::array<double, 24> kHours{2,  1,  1,  1,  1,  2,  4,  9,  16, 22, 25, 26,
                                        26, 25, 24, 25, 27, 29, 28, 25, 20, 14, 8,  4};

// What happens to each pair of neighbouring districts.
enum class Story : std::uint8_t { kMerge, kSplit, kBirth, kDeath, kCalm, kCount };

struct Plot {
  Story story;
  bool has_happened;
};

Plot plot_of(std::uint64_t seed, Vertex pair, double progress) {
  const auto story = static_cast<Story>((pair + seed % 1000) % static_cast<unsigned>(Story::kCount));
  return {story, progress > 0.2 + 0.45 * Random(mix(~seed, pair)).real()};
}

}  // namespace

CallModel::CallModel(const CallOptions& options)
    : options_(options),
      pair_size_(std::max<Vertex>(4 * kCircle, static_cast<Vertex>(5 * std::sqrt(options.people)))) {}

// Each pair of districts is cut at its own point, so that they differ in size.
CallModel::Stretch CallModel::district_of(Vertex person) const {
  const Vertex first = person / pair_size_ * pair_size_;
  const Vertex size = std::min(pair_size_, options_.people - first);
  const auto cut = static_cast<Vertex>(size * (0.55 + 0.15 * Random(mix(options_.seed, first)).real()));
  return person - first < cut ? Stretch{first, cut} : Stretch{first + cut, size - cut};
}

CallModel::Stretch CallModel::calling_area(Vertex person, double progress) const {
  const Plot plot = plot_of(options_.seed, person / pair_size_, progress);
  const Vertex first = person / pair_size_ * pair_size_;
  const bool joined = plot.story == (plot.has_happened ? Story::kMerge : Story::kSplit);
  return joined ? Stretch{first, std::min(pair_size_, options_.people - first)} : district_of(person);
}

bool CallModel::is_active(Vertex person, double progress) const {
  const Plot plot = plot_of(options_.seed, person / pair_size_, progress);
  return plot.story != (plot.has_happened ? Story::kDeath : Story::kBirth) ||
         district_of(person).first % pair_size_ == 0;
}

Vertex CallModel::contact(Vertex person, std::uint64_t which, double progress) const {
  Random random(mix(mix(options_.seed, person), which));
  const double reach = random.real();
  Stretch among = reach < kInArea ? calling_area(person, progress) : Stretch{0, options_.people};
  if (reach < kInCircle) {
    const Vertex offset = (person - among.first) % kCircle;
    // In a joined area, circles reach across the old border.
    const Vertex stride = std::max<Vertex>(1, among.size / kCircle);
    if (among.size > district_of(person).size) {
      return among.first +
             static_cast<Vertex>((person - among.first + stride * random.below(kCircle)) % among.size);
    }
    among = {person - offset, std::min(kCircle, among.first + among.size - person + offset)};
  }
  return among.first + static_cast<Vertex>(random.below(among.size));
}

Vertex CallModel::last_area_of(Vertex person) const {
  return is_active(person, 1) ? calling_area(person, 1).first : kNone;
}

Vertex CallModel::last_circle_of(Vertex person) const {
  const Stretch district = district_of(person);
  if (!is_active(person, 1) || calling_area(person, 1).size > district.size) return kNone;
  return person - (person - district.first) % kCircle;
}

std::int64_t CallModel::second_of(std::uint64_t number) const {
  const double days = (static_cast<double>(number) + Random(mix(options_.seed + 1, number)).real()) /
                      static_cast<double>(options_.calls) * options_.days;
  double calls_today = (days - std::floor(days)) * std::accumulate(kHours.begin(), kHours.end(), 0.0);
  std::size_t hour = 0;
  for (; hour + 1 < kHours.size() && calls_today >= kHours[hour]; ++hour) calls_today -= kHours[hour];
  return (static_cast<std::int64_t>(days) * 24 + static_cast<std::int64_t>(hour)) * 3600 +
         static_cast<std::int64_t>(calls_today / kHours[hour] * 3600);
}

Call CallModel::call(std::uint64_t number) const {
  Random random(mix(options_.seed + 2, number));
  const double progress = static_cast<double>(number) / static_cast<double>(options_.calls);
  for (;;) {
    const auto caller = static_cast<Vertex>(random.below(options_.people));
    // A person's habit is the chance of going through with a call.
    const double habit = Random(mix(options_.seed + 3, caller)).real();
    if (random.real() > 0.15 + 0.85 * habit * habit * habit || !is_active(caller, progress)) continue;
    // Now and then a call goes to someone new, and the first contacts get the most.
    const std::uint64_t which = random.real() < 0.05
                                    ? kContacts + number
                                    : std::min(random.below(kContacts), random.below(kContacts + 4));
    const Vertex callee = contact(caller, which, progress);
    if (callee == caller || !is_active(callee, progress)) continue;
    const double log_seconds = 4.2 + 2 * (random.real() + random.real() + random.real() - 1.5);
    return {caller, callee, second_of(number), static_cast<std::uint32_t>(std::exp(log_seconds))};
  }
}

std::uint64_t CallModel::subscriber_number(Vertex person) const {
  // Multiplying by a number that shares no factor with 10 permutes the nine-digit numbers.
  return (person * std::uint64_t{387420489} + mix(options_.seed) % 1'000'000'000) % 1'000'000'000;
}

}  // namespace shoal
