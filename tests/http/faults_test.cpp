// HttpSource against a server that misbehaves.

#include <bitprobe/http/source.hpp>

#include <condition_variable>
#include <numeric>

#include "base/url.hpp"
#include "cli/shell.hpp"
#include "support/errors.hpp"
#include "support/samples.hpp"
#include "support/small_server.hpp"

namespace bitprobe::test {
namespace {

/// The numbers below 2,000, in pages so small that few of the keys asked share a range.
std::string table_file(std::uint64_t seed = 0) {
  std::vector<std::uint64_t> keys(2000);
  std::iota(keys.begin(), keys.end(), 0);
  BuildOptions options;
  options.kind = Kind::one_read;
  options.universe_bits = 64;
  options.read_size = 512;
  options.seed = seed;
  return bytes_of(Set::build(keys, options));
}

const std::string& file() {
  static const std::string bytes = table_file();
  return bytes;
}

Set open(const std::string& url, const HttpOptions& options = {}) {
  return Set::open(std::make_shared<HttpSource>(url, options));
}

/// Whether 100 members and 100 others get the right answers.
bool answers_rightly(const Set& table) {
  std::vector<std::uint64_t> keys(200);
  std::iota(keys.begin(), keys.end(), 1900);
  std::vector<std::uint8_t> answers(keys.size());
  table.contains_many(keys, answers);
  return std::ranges::equal(keys, answers, {}, [](std::uint64_t key) { return key < 2000; });
}

using Fault = std::function<void(HttpReply&)>;

/// Sound, but for the requests from `first` up to `end`.
SmallServer::Handler faulty(const Fault& fault, std::size_t first,
                            std::size_t end = ~std::size_t{0}) {
  return [=](const HttpRequest& request) {
    HttpReply reply = HttpReply::range_of(file(), request);
    if (request.number >= first && request.number < end) fault(reply);
    return reply;
  };
}

const std::vector<std::pair<std::string, Fault>> passing_faults{
    {"429", [](HttpReply& reply) { reply = {429}; }},
    {"503", [](HttpReply& reply) { reply = {503, {}, std::string(9000, 'x')}; }},
    {"cut short", [](HttpReply& reply) { reply = {0, {}, "", true}; }},
    {"cut short", [](HttpReply& reply) { reply.body.pop_back(); }},
    {"cut short",
     [](HttpReply& reply) {
       reply.headers["Content-Length"] = std::to_string(reply.body.size());
       reply.body.resize(10);
       reply.closes = true;
     }},
};

TEST(HttpFaults, ThatCannotPassEndTheQueryAtOnce) {
  const std::vector<std::pair<std::string, Fault>> faults{
      {"ignores ranges", [](HttpReply& reply) { reply = {200, {}, file()}; }},
      // The body never comes.
      {"ignores ranges",
       [](HttpReply& reply) { reply = {200, {{"Content-Length", "99999999999"}}}; }},
      {"compresses", [](HttpReply& reply) { reply.headers["Content-Encoding"] = "gzip"; }},
      {"another range",
       [](HttpReply& reply) {
         reply.headers["Content-Range"] = concat("bytes 1-9/", file().size());
       }},
      {"Content-Range",
       [](HttpReply& reply) { reply.headers["Content-Range"] = "bytes 0-4095/*"; }},
      {"Content-Range", [](HttpReply& reply) { reply.headers.clear(); }},
      {"more bytes", [](HttpReply& reply) { reply.body += 'x'; }},
      {"has no end", [](HttpReply& reply) { reply.headers["X"] = std::string(70000, 'x'); }},
      {"404", [](HttpReply& reply) { reply = {404}; }},
      {"expired", [](HttpReply& reply) { reply = {403}; }},
      {"501", [](HttpReply& reply) { reply = {501}; }},
      {"asks to wait 3600 s", [](HttpReply& reply) { reply = {429, {{"Retry-After", "3600"}}}; }},
      {"no URL of HTTP",
       [](HttpReply& reply) { reply = {302, {{"Location", "file:///dev/null"}}}; }},
      {"no URL of HTTP", [](HttpReply& reply) { reply = {302}; }},
  };
  for (const auto& [words, fault] : faults) {
    for (const std::size_t first : {0U, 1U}) {
      const SmallServer server(faulty(fault, first));
      EXPECT_TRUE(refuses(ErrorCode::io, words, [&] { return open(server.url()).contains(5); }));
      EXPECT_EQ(server.requests().size(), first + 1) << words;
    }
  }
}

TEST(HttpFaults, ThatPassAreRetriedAndThoseThatStayAreErrors) {
  for (const auto& [words, fault] : passing_faults) {
    for (const std::size_t first : {0U, 20U}) {
      const SmallServer server(faulty(fault, first, first + 2));
      EXPECT_TRUE(answers_rightly(open(server.url()))) << words;
    }
    const SmallServer server(faulty(fault, 0));
    EXPECT_TRUE(refuses(ErrorCode::io, words,
                        [&] { return open(server.url(), {.timeout_seconds = 0.3}); }));
    EXPECT_LE(server.requests().size(), 7U);
  }
}

TEST(HttpFaults, AStallIsAnErrorAfterWhichTheSetStillWorks) {
  std::atomic<bool> stalls = false;
  const SmallServer server([&](const HttpRequest& request) {
    return stalls ? HttpReply{0} : HttpReply::range_of(file(), request);
  });
  const Set table = open(server.url(), {.timeout_seconds = 0.5});
  stalls = true;
  EXPECT_TRUE(refuses(ErrorCode::io, "timed out", [&] { return answers_rightly(table); }));
  const Shell shell;
  EXPECT_TRUE(
      shell.refuses("bitprobe query -k 1 --http-timeout 0.05 " + server.url(), "timed out"));
  stalls = false;
  EXPECT_TRUE(answers_rightly(table));
}

TEST(HttpFaults, RetryAfterIsObeyed) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point ready = Clock::now() + std::chrono::milliseconds(900);
  const SmallServer server([&](const HttpRequest& request) {
    return request.number == 0 || Clock::now() < ready ? HttpReply{503, {{"Retry-After", "1"}}}
                                                       : HttpReply::range_of(file(), request);
  });
  EXPECT_EQ(open(server.url()).size(), 2000U);
  EXPECT_EQ(server.requests().size(), 2U);
}

TEST(Http, RequestsOverlapOnConnectionsThatAreReused) {
  std::mutex mutex;
  std::condition_variable arrived;
  std::size_t seen = 0;
  // The first query's request is answered only once seven more have come.
  const SmallServer server([&](const HttpRequest& request) {
    std::unique_lock lock(mutex);
    ++seen;
    arrived.notify_all();
    if (request.number == 1 &&
        !arrived.wait_for(lock, std::chrono::seconds(8), [&] { return seen > 8; })) {
      return HttpReply{501};
    }
    // Some servers call a part 200.
    HttpReply reply = HttpReply::range_of(file(), request);
    reply.status = 200;
    return reply;
  });
  const auto source = std::make_shared<HttpSource>(server.url(), HttpOptions{.connections = 8});
  const Set table = Set::open(source);
  std::jthread other([&] { EXPECT_TRUE(answers_rightly(table)); });
  EXPECT_TRUE(answers_rightly(table));
  other.join();
  EXPECT_LE(server.connections(), 8U);
  EXPECT_EQ(source->totals().requests, server.requests().size());
  EXPECT_EQ(server.requests().back().header("Accept-Encoding"), "identity");
}

TEST(Http, ARedirectIsFollowedOnceAndTakesNoCredentialElsewhere) {
  std::atomic<int> signature = 1;
  const SmallServer store([&](const HttpRequest& request) {
    return request.target().ends_with(concat('=', signature.load()))
               ? HttpReply::range_of(file(), request)
               : HttpReply{403};
  });
  for (const char* scheme : {"http:", ""}) {
    const SmallServer door([&](const HttpRequest& request) {
      if (request.target() == "/t.bp") return HttpReply{301, {{"Location", "/moved"}}};
      if (request.target() == "/moved") {
        return HttpReply{301, {{"Location", "http://" + request.header("Host") + "/again"}}};
      }
      return HttpReply{
          307, {{"Location", concat(scheme, "//", store.host(), "/t?s=", signature.load())}}};
    });
    const Set table = open(concat("http://me:hush@", door.host(), "/t.bp"), {{"X-Key: hush"}});
    EXPECT_TRUE(answers_rightly(table));
    ASSERT_EQ(door.requests().size(), 3U);
    for (const HttpRequest& request : door.requests()) {
      EXPECT_EQ(request.header("X-Key"), "hush");
      EXPECT_EQ(request.header("Authorization"), "Basic bWU6aHVzaA==");
    }
    ++signature;
    EXPECT_TRUE(answers_rightly(table));
  }
  for (const HttpRequest& request : store.requests()) {
    ASSERT_EQ(request.header("X-Key") + request.header("Authorization"), "");
  }
  const SmallServer loop(
      [](const HttpRequest&) { return HttpReply{302, {{"Location", "/again"}}}; });
  EXPECT_TRUE(refuses(ErrorCode::io, "more than 5 times", [&] { return open(loop.url()); }));
  EXPECT_EQ(loop.requests().size(), 6U);
}

TEST(Http, EachSignOfAnotherFileIsAChange) {
  const std::string other = table_file(1);
  const std::vector<Fault> signs{
      [](HttpReply& reply) { reply = {412}; },
      [](HttpReply& reply) { reply = {416}; },
      [](HttpReply& reply) { reply.headers["ETag"] = "\"2\""; },
      [](HttpReply& reply) { reply.headers["Content-Range"] += '0'; },
      [](HttpReply& reply) { reply.headers.erase("ETag"), reply.headers["Last-Modified"] = "now"; },
      [&](HttpReply& reply) {
        reply.body =
            other.substr(std::stoul(reply.headers["Content-Range"].substr(6)), reply.body.size());
      },
  };
  for (const Fault& sign : signs) {
    for (const std::string tag : {"\"1\"", "W/\"1\""}) {
      const SmallServer server([&](const HttpRequest& request) {
        HttpReply reply = HttpReply::range_of(file(), request);
        reply.headers.insert({{"ETag", tag}, {"Last-Modified", "then"}});
        if (request.number > 2) sign(reply);
        return reply;
      });
      const Set table = open(server.url());
      EXPECT_TRUE(table.contains(5));
      EXPECT_EQ(table.file_state(), FileState::unchanged);
      EXPECT_TRUE(refuses(ErrorCode::changed, "replaced", [&] { return table.contains(5); }));
      EXPECT_EQ(table.file_state(), FileState::replaced);
      EXPECT_EQ(server.requests()[1].header("If-Match"), tag.starts_with('W') ? "" : tag);
    }
  }
}

TEST(Http, TheCommandGivesUpOnATableThatIsAlwaysBeingReplaced) {
  const SmallServer server([](const HttpRequest& request) {
    HttpReply reply = HttpReply::range_of(file(), request);
    reply.headers["ETag"] = concat('"', request.number, '"');
    return reply;
  });
  EXPECT_TRUE(Shell().refuses("bitprobe query -k 1 " + server.url(), "replaced while in use\n"));
  EXPECT_EQ(server.requests().size(), 8U);
}

TEST(Http, TheCommandSeesThatAOneBitTableWasReplacedUnderItsVote) {
  const Shell shell;
  shell.ok(
      "for n in 1 2; do seq $n 2 20 | bitprobe build --keys int --universe-bits 10 "
      "--kind bitmap -o $n.bp; done");
  const std::array versions{shell.read("1.bp"), shell.read("2.bp")};
  const SmallServer server([&](const HttpRequest& request) {
    return HttpReply::range_of(versions.at(request.number < 2 ? 0 : 1), request);
  });
  EXPECT_EQ(shell.ok("bitprobe query -k 1 -k 2 -k 17 -k 18 " + server.url()), "2\n18\n");
}

TEST(Http, TheCommandSaysThatATableWasReplacedByWhatItCannotOpen) {
  const SmallServer server([](const HttpRequest& request) {
    return HttpReply::range_of(request.number == 0 ? file() : std::string(99999, 'x'), request);
  });
  EXPECT_TRUE(
      Shell().refuses("bitprobe query -k 1 " + server.url(), "replaced while in use, and now"));
}

TEST(Http, BadOptionsAreRefusedBeforeAnyRequest) {
  const SmallServer server(faulty([](HttpReply&) {}, 0));
  for (const HttpOptions& options : std::vector<HttpOptions>{{{"Name"}},
                                                             {{": x"}},
                                                             {{"A:"}},
                                                             {{"A b: c"}},
                                                             {{"A: b\r\nC: d"}},
                                                             {{"range: bytes=0-1"}},
                                                             {.timeout_seconds = 0},
                                                             {.connections = 0}}) {
    EXPECT_TRUE(refuses(ErrorCode::invalid_argument, server.url(),
                        [&] { return open(server.url(), options); }));
  }
  EXPECT_TRUE(refuses(ErrorCode::invalid_argument, "not a valid URL",
                      [&] { return open("ftp://" + server.host()); }));
  EXPECT_TRUE(server.requests().empty());
}

TEST(Http, AMessageShowsOnlyWhereAUrlLeads) {
  EXPECT_EQ(shown_url("https://me:p@ss@host:8/a@1/t.bp?sig=x@y#z"), "https://host:8/a@1/t.bp");
  EXPECT_EQ(shown_url("http://[::1]:80?sig=x"), "http://[::1]:80");
  EXPECT_EQ(shown_url("http://me:pa/ss@host/t.bp"), "http://...");
  EXPECT_EQ(shown_url("http://me:pa?ss@host/t.bp"), "http://...");
}

}  // namespace
}  // namespace bitprobe::test
