#include "http/client.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "base/ascii.hpp"
#include "base/url.hpp"
#include "http/url.hpp"

namespace bitprobe::http {
namespace {

using Step = Verdict::Step;

constexpr unsigned most_redirects = 5;

/// What is wrong with a header, without repeating it. Null if nothing is.
const char* fault_of(std::string_view header) {
  constexpr std::array<std::string_view, 4> own{"range", "if-match", "if-range", "accept-encoding"};
  const std::size_t colon = header.find(':');
  const std::string name = ascii_lower(header.substr(0, colon));
  if (colon == header.npos || name.empty() ||
      header.find_first_not_of(" \t", colon + 1) == header.npos ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") != name.npos) {
    return "a header must have the form 'Name: value'";
  }
  if (header.find_first_of(std::string_view("\r\n\0", 3)) != header.npos)
    return "a header cannot hold a line break";
  const std::string value = ascii_lower(header.substr(header.find_first_not_of(" \t", colon + 1)));
  if (name == "authorization" && (value == "bearer" || value == "basic")) {
    return "the header Authorization lacks its credential; in a shell, put the whole header in "
           "quotes";
  }
  if (std::ranges::find(own, name) == own.end()) return nullptr;
  return "the headers Range, If-Match, If-Range and Accept-Encoding cannot be given";
}

void check(CURLMcode result) {
  if (result != CURLM_OK)
    throw Error(ErrorCode::io, std::string("libcurl: ") + curl_multi_strerror(result));
}

}  // namespace

RemoteFile::RemoteFile(const std::string& url)
    : name(shown_url(url)),
      given(std::make_shared<Place>(Place{url, origin_of(url)})),
      usual(given) {
  if (given->origin.empty())
    fail(ErrorCode::invalid_argument, "it is not a valid URL of HTTP or HTTPS");
}

void RemoteFile::fail(ErrorCode code, const std::string& cause) const {
  throw Error(code, name + ": " + cause);
}

Client::Client(const RemoteFile& first, HttpOptions options)
    : options_(std::move(options)),
      pace_(options_.connections, Pace::Seconds(2 * options_.timeout_seconds)) {
  constexpr ErrorCode code = ErrorCode::invalid_argument;
  static const CURLcode started = curl_global_init(CURL_GLOBAL_DEFAULT);
  if (started == CURLE_OK) multi_.reset(curl_multi_init());
  if (!multi_) first.fail(ErrorCode::io, "libcurl cannot start");
  for (const std::string& header : options_.headers) {
    if (const char* fault = fault_of(header)) first.fail(code, fault);
  }
  const bool is_in_range = options_.timeout_seconds > 0 && options_.timeout_seconds <= 86400;
  if (!is_in_range) first.fail(code, "the timeout must be above 0 seconds, and at most a day");
  if (options_.connections == 0 || options_.connections > 1024)
    first.fail(code, "the connections must be from 1 to 1024");
  for (const char* variable : {"CURL_CA_BUNDLE", "SSL_CERT_FILE"}) {
    const char* path = std::getenv(variable);
    if (options_.ca_file.empty() && path != nullptr) options_.ca_file = path;
  }
  // By default it closes connections as a batch runs out.
  check(curl_multi_setopt(multi_.get(), CURLMOPT_MAXCONNECTS, 2L * options_.connections));
}

void Client::fetch(std::span<const Fetch> reads) {
  try {
    run(reads);
  } catch (...) {
    // No request may outlive the caller's room for it.
    for (const std::unique_ptr<Slot>& slot : slots_) {
      if (slot->job) release(*slot);
    }
    again_.clear();
    throw;
  }
}

void Client::run(std::span<const Fetch> reads) {
  pace_.start_batch();
  while (!reads.empty() || !again_.empty() || in_flight_ != 0) {
    for (; !again_.empty() && pace_.allows(in_flight_); again_.pop_front()) start(again_.front());
    for (; !reads.empty() && pace_.allows(in_flight_); reads = reads.subspan(1))
      start({reads.front()});
    int count = 0;
    check(curl_multi_perform(multi_.get(), &count));
    const std::size_t before = in_flight_;
    while (const CURLMsg* done = curl_multi_info_read(multi_.get(), &count)) {
      const auto handle_of = [](const std::unique_ptr<Slot>& slot) {
        return slot->transfer.handle();
      };
      finish(**std::ranges::find(slots_, done->easy_handle, handle_of), done->data.result);
    }
    if (in_flight_ != before) continue;
    const double pause = pace_.pause().count();
    const double wait = pause > 0 || in_flight_ == 0 ? std::clamp(pause, 0.001, 1.0) : 1.0;
    check(curl_multi_poll(multi_.get(), nullptr, 0, static_cast<int>(1000 * wait), nullptr));
  }
}

void Client::start(Job job) {
  if (in_flight_ == slots_.size()) slots_.emplace_back(new Slot{Transfer(options_)});
  Slot& slot =
      **std::ranges::find_if(slots_, [](const std::unique_ptr<Slot>& each) { return !each->job; });
  slot.place = job.place ? job.place : job.file->usual;
  slot.round = pace_.round();
  slot.transfer.prepare(slot.place->url, slot.place->origin == job.file->given->origin, job.read,
                        job.file->known);
  check(curl_multi_add_handle(multi_.get(), slot.transfer.handle()));
  slot.job = std::move(job);
  ++in_flight_;
  ++totals_.requests;
}

Client::Job Client::release(Slot& slot) noexcept {
  curl_multi_remove_handle(multi_.get(), slot.transfer.handle());
  --in_flight_;
  totals_.bytes += slot.transfer.body_bytes();
  return std::exchange(slot.job, std::nullopt).value_or(Job{});
}

void Client::finish(Slot& slot, CURLcode result) {
  const Job job = release(slot);
  const Verdict verdict = slot.transfer.verdict(result);
  if (verdict.step == Step::take) {
    if (!job.file->known) job.file->known = slot.transfer.version();
    if (job.place) job.file->usual = job.place;
    return pace_.succeed();
  }
  if (verdict.step == Step::follow) return follow(slot, job);
  if (verdict.step == Step::denied && !job.place && slot.place != job.file->given) {
    // Where a redirect led may have expired, and the URL as given may lead somewhere fresh.
    return again_.push_back({{job.file, job.read}, job.file->given});
  }
  if (verdict.step != Step::retry) job.file->fail(verdict.code, verdict.cause);
  const std::int64_t asked = slot.transfer.seconds_to_wait();
  if (pace_.back_off(slot.round, Pace::Seconds(asked))) return again_.push_back(job);
  throw Unavailable(verdict.code,
                    job.file->name + ": " + verdict.cause +
                        (asked != 0 ? ", and asks to wait " + std::to_string(asked) + " s"
                                    : ", and trying again did not help"));
}

void Client::follow(const Slot& slot, const Job& job) {
  const std::string url = with_login_of(job.file->given->url, slot.transfer.location());
  auto place = std::make_shared<const Place>(Place{url, origin_of(url)});
  if (place->origin.empty())
    job.file->fail(ErrorCode::io, "the server redirects to no URL of HTTP or HTTPS");
  if (slot.place->origin.starts_with("https ") && !place->origin.starts_with("https ")) {
    job.file->fail(ErrorCode::io, "the server redirects from HTTPS to plain HTTP");
  }
  if (job.redirects == most_redirects) {
    job.file->fail(ErrorCode::io,
                   "the server redirects more than " + std::to_string(most_redirects) + " times");
  }
  again_.push_back({{job.file, job.read}, std::move(place), job.redirects + 1});
}

}  // namespace bitprobe::http
