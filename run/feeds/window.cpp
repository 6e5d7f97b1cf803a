#include "run/feeds/window.hpp"

namespace shoal {

void Window::add(std::span<const Contact> contacts) {
  if (contacts.empty()) return;
  cohorts_.push_back(std::make_shared<Cohort>(executor_, contacts));
  size_ += contacts.size();
}

Array<Contact> Window::take_expired(Micros horizon, std::size_t most, Vertex slots) {
  Array<Contact> leaving;
  while (!cohorts_.empty() && (cohorts_.front()->earliest() < horizon || size_ > most)) {
    if (opened_.empty()) opened_ = cohorts_.front()->unpack(executor_, slots);
    const auto live = std::span<const Contact>(opened_).subspan(expired_);
    const auto too_old =
        static_cast<std::size_t>(std::ranges::lower_bound(live, horizon, {}, &Contact::time) - live.begin());
    const std::size_t count = std::min(live.size(), std::max(too_old, size_ - std::min(size_, most)));
    if (leaving.empty() && count == opened_.size()) {
      leaving = std::move(opened_);
    } else {
      leaving.append(live.first(count));
    }
    size_ -= count;
    expired_ += count;
    if (count < live.size()) break;
    cohorts_.pop_front();
    opened_ = {};
    expired_ = 0;
  }
  return leaving;
}

void Window::for_each_part(Vertex slots, FunctionRef<void(std::span<const Contact>)> visit) const {
  for (std::size_t i = 0; i < cohorts_.size(); ++i) {
    const Array<Contact> contacts = cohorts_[i]->unpack(executor_, slots);
    visit(std::span<const Contact>(contacts).subspan(i == 0 ? expired_ : 0));
  }
}

void Window::save(WindowFacts& facts) const {
  facts.cohorts = cohorts_;
  facts.expired = expired_;
}

void Window::resume(WindowFacts& facts) {
  cohorts_ = std::move(facts.cohorts);
  expired_ = facts.expired;
  Archive::require(expired_ <= (cohorts_.empty() ? 0 : cohorts_.front()->size()));
  for (const std::shared_ptr<Cohort>& cohort : cohorts_) size_ += cohort->size();
  size_ -= expired_;
}

}  // namespace shoal
