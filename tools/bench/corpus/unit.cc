// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <bits/stdc++.h>

template <typename Key> std::size_t count_matches(std::istream &in, const std::regex &pattern)
{
	std::map<Key, std::vector<std::string>> found;
	std::string line;

	for (Key key; in >> key && std::getline(in, line);)
		if (std::regex_search(line, pattern))
			found[key].push_back(line);
	return found.size();
}

int main(int, char **argv)
{
	std::regex pattern(argv[1]);

	return count_matches<int>(std::cin, pattern) + count_matches<std::string>(std::cin, pattern);
}
