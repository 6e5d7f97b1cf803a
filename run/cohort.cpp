// run/state/README.md gives the layout of the bytes.
#include "run/cohort.hpp"

#include "core/graph/weights.hpp"

namespace shoal {
namespace {

constexpr std::size_t kContactsInChunk = 16384;

// The low bits of a contact's first number say which others follow.
constexpr std::uint64_t kHasWholeWeight = 1;
constexpr std::uint64_t kHasRealWeight = 2;
constexpr std::uint64_t kHasTime = 4;
constexpr int kFlagBits = 3;

void put_contact(VarintWriter& out, const Contact& contact, const Contact& previous) {
  std::uint64_t flags = contact.time != previous.time ? kHasTime : 0;
  if (contact.weight != 1)
    flags |= kind_of(contact.weight) <= WeightKind::kSmallWhole ? kHasWholeWeight : kHasRealWeight;
  out.put(zigzag(std::int64_t{contact.u} - previous.u) << kFlagBits | flags);
  out.put(contact.v);
  if (flags == 0) return;
  if ((flags & kHasTime) != 0) out.put(static_cast<std::uint64_t>(contact.time - previous.time));
  if ((flags & kHasWholeWeight) != 0) out.put(static_cast<std::uint64_t>(contact.weight));
  if ((flags & kHasRealWeight) != 0) out.put_real(contact.weight);
}

Contact get_contact(VarintReader& in, const Contact& previous) {
  const std::uint64_t head = in.get();
  Contact contact{previous.u + static_cast<Vertex>(unzigzag(head >> kFlagBits)),
                  static_cast<Vertex>(in.get()), previous.time, 1};
  if (head % (1U << kFlagBits) == 0) return contact;
  if ((head & kHasTime) != 0)
    contact.time = static_cast<Micros>(static_cast<std::uint64_t>(contact.time) + in.get());
  if ((head & kHasWholeWeight) != 0) contact.weight = static_cast<double>(in.get());
  if ((head & kHasRealWeight) != 0) contact.weight = in.get_real();
  Archive::require(contact.weight > 0);
  return contact;
}

}  // namespace

Cohort::Cohort(const Executor& executor, std::span<const Contact> contacts)
    : size_(contacts.size()),
      earliest_(contacts.front().time),
      latest_(contacts.back().time),
      chunks_((size_ - 1) / kContactsInChunk + 1) {
  PerWorker<Array<char>> buffers(executor);
  executor.run(chunks_.size(), [&](std::size_t chunk, int worker) {
    const std::size_t first = chunk * kContactsInChunk;
    const std::span<const Contact> own =
        contacts.subspan(first, std::min(kContactsInChunk, contacts.size() - first));
    buffers[worker].resize(own.size() * 4 * kLongestVarint);
    VarintWriter out(buffers[worker].data());
    Contact previous{0, 0, earliest_, 1};
    for (const Contact& contact : own) put_contact(out, contact, std::exchange(previous, contact));
    chunks_[chunk] = Array<char>(std::span<const char>(buffers[worker].data(), out.end()));
  });
}

Cohort::Cohort(const Executor& executor, StoredSection stored) : stored_(std::move(stored)) {
  stored_->read_front(executor, [&](Archive& archive) { archive(size_, earliest_, latest_); });
  Archive::require(size_ > 0 && size_ <= bytes());
}

std::size_t Cohort::bytes() const {
  if (stored_) return stored_->section.fingerprint.size;
  std::size_t total = 0;
  for (const Array<char>& chunk : chunks_) total += chunk.size();
  return total;
}

Array<Contact> Cohort::unpack(const Executor& executor, Vertex slots) const {
  if (stored_) {
    Cohort loaded;
    stored_->read(executor, [&](Archive& archive) { archive(loaded); });
    return loaded.unpack(executor, slots);
  }
  auto contacts = to_be_filled<Contact>(executor, size_);
  executor.run(chunks_.size(), [&](std::size_t chunk, int /*worker*/) {
    VarintReader in(chunks_[chunk]);
    Contact contact{0, 0, earliest_, 1};
    Vertex highest = 0;
    for (std::size_t i = chunk * kContactsInChunk;
         i < std::min(contacts.size(), (chunk + 1) * kContactsInChunk); ++i) {
      contacts[i] = contact = get_contact(in, contact);
      highest = std::max({highest, contact.u, contact.v});
    }
    Archive::require(in.came_out_even() && highest < slots);
  });
  return contacts;
}

void Cohort::serialize(Archive& archive) {
  archive(size_, earliest_, latest_);
  archive.lasting_chunks(chunks_);
  Archive::require(size_ > 0 && size_ <= bytes() && chunks_.size() == (size_ - 1) / kContactsInChunk + 1);
}

}  // namespace shoal
