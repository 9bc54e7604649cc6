#include "server/jack/metadata_database.hpp"

#include <filesystem>
#include <string>

#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace reedbar::test;
using reedbar::server::MetadataDatabase;

TEST_CASE("JACK's database is unfinished while its index is empty or lacks its magic number") {
  const Scratch scratch;
  const MetadataDatabase database(scratch.path("db"));
  CHECK_FALSE(database.is_unfinished());
  CHECK_FALSE(database.discard_index());

  scratch.write("db/__db.001", std::string("\x97\x08\x12\x00", 4) + "regions");
  CHECK_FALSE(database.is_unfinished());

  const std::string properties = scratch.write("db/metadata.db", "properties");
  for (const std::string& index : {std::string(), std::string(4, '\0') + "regions"}) {
    scratch.write("db/__db.001", index);
    CHECK(database.is_unfinished());
    CHECK(database.discard_index());
    CHECK_FALSE(database.is_unfinished());
    CHECK(contents(properties) == "properties");
  }
}

TEST_CASE("A link in the place of JACK's database, or of its index, is not followed") {
  const Scratch scratch;
  const std::string empty = scratch.write("elsewhere/__db.001", "");
  REQUIRE(MetadataDatabase(scratch.path("elsewhere")).is_unfinished());

  std::filesystem::create_directory_symlink(scratch.path("elsewhere"), scratch.path("linked"));
  CHECK_FALSE(MetadataDatabase(scratch.path("linked")).is_unfinished());

  std::filesystem::create_directory(scratch.path("db"));
  std::filesystem::create_symlink(empty, scratch.path("db/__db.001"));
  CHECK_FALSE(MetadataDatabase(scratch.path("db")).is_unfinished());
}
