// Changing what a name in the file system stands for, so that a crash leaves either the old or the new.
#pragma once

#include <filesystem>
#include <string_view>

#include "io/bytes/file.hpp"

namespace shoal {

bool is_there(const std::filesystem::path& path) noexcept;
void remove_if_there(const std::filesystem::path& path) noexcept;

// What a symbolic link leads to, whether that exists or not.
std::filesystem::path behind_links(std::filesystem::path path);

// A pipe, a device or an open descriptor such as /dev/stdout: to be written into, and never replaced.
bool is_stream(const std::filesystem::path& path);

// A regular file that may be written and has no other name.
bool can_change_in_place(const std::filesystem::path& path);

// The hidden name under which a file is written until it is whole.
std::filesystem::path draft_path(const std::filesystem::path& path);

// Renames in one step, and makes the new name survive a power cut. The mode of a file that was there stays,
// and so does its owner where the system allows.
void replace_file(const std::filesystem::path& from, const std::filesystem::path& to);

// Makes a file's coming or going survive a power cut.
void sync_folder_of(const std::filesystem::path& path);

// The same as remove_if_there(), but for good, or with an error.
void remove_file(const std::filesystem::path& path);

// Gives a file's content a second name: by a hard link, or failing that by a copy.
void duplicate_file(const std::filesystem::path& from, const std::filesystem::path& to);

// For writing into a file that exists. If it has another name, as in a backup, this one gets a copy first.
File open_to_change(const std::filesystem::path& path);

// Writes a whole file under another name first, so that it is either all there or as it was.
void write_file(const std::filesystem::path& path, std::string_view content);

// With any missing parents, and so as to survive a power cut. False if it was there already.
bool make_folder(const std::filesystem::path& path);

}  // namespace shoal
