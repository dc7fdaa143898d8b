// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The fixed Huffman codes, as tools/bench/train fitted them. They are part of the
 * stored format, and can never change.
 */
#include "huffman.h"

const char lcp_code_lengths[LCP_NR_CODES][4][64 + 1] = {
	{ /* Literals 0 */
		"4678888878888888688888887889888868888888788889886888888888898888",
		"6888899878998899788988898999899968888888889988886888889988899997",
		"5889989989989998799999998899999979989999899999897999999989999999",
		"6889999989998999799999988999999878999999899999997999989989998997",
	},
	{ /* Literals 1 */
		"79aabbbbb96bbbbb9bbbbbbbbbbbbbbb3a9abba87789776888899a9aa979988b",
		"9898989aa8bb99898b8889aaaabaaab66476546765a856556a554677879aa9ba",
		"abbbbbbbbbbbbbba9bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb9bbbbbbbbbbbbbbb",
		"abbbbbbbbbbbbbbb9bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb9bbbbbbbbbbbbbb8",
	},
	{ /* Literals 2 */
		"3566667767777777778878888888888878888888888888888898898989899899",
		"7889888988998999889998898999999988998899889988888988889989998998",
		"6899889989989998899999998999999989999999899999998999999999999999",
		"7999999999999999899999998999999989999999999989998999999989999996",
	},
	{ /* Literals 3 */
		"6777888878888888889989999899999979999999989999896888998898999998",
		"8999999998999999898988999999999886766577669866655865568887999998",
		"8999999999999998899988989999899999999989999999996999999999999999",
		"8999999999999999899999999999999989997999989999996999999988999998",
	},
	{ /* Literals 4 */
		"287979aa99aaaaaa8aaaaaaaaaaaaaaa59aaaaa8888a887978999998887aa999",
		"76877678879977777976678888aaaaa876877678879977767966678888aaaaa9",
		"89aaaaaaaaaaaaaa89aaaaaaaaaaaaaa89aaaaaaaaaaaaaa89aaaaaaaaaaaaaa",
		"79aaaaaaaaaaaaaa8aaaaaaaaa9aaaaa8aaaaaaaaaaaaaaa8aaaaaaaaaaaaaa7",
	},
	{ /* Literals 5 */
		"5677888878888888789999aa89a9999958899999899a997977889999899aa9a9",
		"679999a989a999a97899989a8aaa9aa8757665766599665569555688899a9aa9",
		"79aaa9aa8aaaaaa979aaaaaa89aaaaaa79aaaaaa8aaaaaaa79aaaaaa89aaaaaa",
		"79aaaaaa8aaa9aaa79aaaaaa8aaaaaaa89aaaaaa8aaaaaaa79aaaa9a8aaaaaa8",
	},
	{ /* Literals 6 */
		"69b7baaabba86bbb9bb8bbbbbbbbbbbb7ba8bbbbaaaba85a44444444448bbbbb",
		"79a7abbbabbbbbbb8bb9bbbb9bbbbbbb79b898aa9abba8989b899aabbbbbbb8b",
		"7bb7999bbaaabbbb9b69bbbbbbbbbbbb7bb8bbbbbb9bbbbb9bb99bbbbbbbbbbb",
		"7bb7bbbbbbbbbbbb9bb9bbbbbbbbbbbb7bb8bbbbbbbbbbbb9bb9bbbbbbbb9bb9",
	},
	{ /* Literals 7 */
		"78aa8998a68aaaaabbbbabbbbbbabaaa4abababaaababa5a8777778888bbbaba",
		"6a989a9899ba999a8a988b99bbbbabbbb576547555bb55546b544577abbbbbbb",
		"b8aa99abbbbbbbbabbbbbbbbbabbbbbbbbbbbbbbbbbbbbbbbbbbbbbbabbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb9",
	},
	{ /* Extras 0 */
		"5b6a686a686957487756766787677757897a88666a8b8958798a7755698a8a57",
		"6a8aaa799b9b9b6a9b9bbb9bab9b9b699b9bbb9bbbabab699b9bbb9aababab69",
		"ababbbabbbabab6bababbbabbbabab6bababbbabbbabab7bababbbabbbabab7b",
		"bbabbbbbbbbbbb7bababbbbbbbbbbb7babbbbbbbbbbbbb7babbbbbbbbbbbbb7b",
	},
	{ /* Extras 1 */
		"47585858575968585767675768686867696979676a7a79676b7a7a796b7b8b7a",
		"7b8b8b7a8b8b8b7a8b8b9b8b8b8b9b8b8b8b8b8b8b8b9b8b8b8b9b8b9b9b9b8b",
		"8b8b9b9b9b9bab8b9b9b9b9b9b9bab9b9b9bab9b9bab9b9b9b9bab9bababab9b",
		"9babab9babababab9babab9bababababababab9bababbb9bababbbabababbba6",
	},
	{ /* Extras 2 */
		"68475657655666576556775888687869996a8a698a6a9a698a7a8a799a7a9a7b",
		"9b7a9a6aab8b9b7a9a7a9a799b8a9a7a9a8a9a7a9a8a9a7a9a8aaa7aab8b9b8b",
		"ab8bab899b8bab8bab9bab87ab8bab8bab9bab7bab8bab8bbb8bab9bab9bab8b",
		"bb9bab9bbb9bbb9bab9bbb8bbb9bab9bbb9bbb9bab9bab8bbb9bab9bbb9bbb9a",
	},
	{ /* Extras 3 */
		"6757677756666767755555566666666677677767787778787888897779888975",
		"8988998999999989998a99999a99aa9a9a9a999aaa9a9a9aaaaaaa9aaaaaaa9a",
		"aaaaaaaaaa9aaa9aaaaaaaababababaaababababababbbabababababbbbbabaa",
		"ababababbbabbbababbbbbabbbabbbabbbbbbbbbbbbbbbabbbbbbbbbbbabbba8",
	},
	{ /* Far offsets, low byte 0 */
		"6bab9aaa5aab9baa6abb9baa5abb9baa6bab9b9a5abb9baa6abb9baa5bbb9bba",
		"6abb9baa5bbb9baa6bbb9baa5abb9bba6bbb9baa5abb9baa6bbb9baa4bbb9bba",
		"6bbb9baa5bbb9bba6bab9baa5bbb9bba6bbb9bba5bbb9bba6bbb9bba5bbb9bba",
		"6bbb9baa5bbb9bba6bbb9baa5bbb9bba6bbb9bba5bbb9bba6bbb9bba4bbb9bba",
	},
	{ /* Far offsets, low byte 1 */
		"799ab9997aabbaa979abb997689bbaaa8abbba9879abba987888967646779889",
		"69abbaa96abbbbb97abbba97689bbbba8bbbbba97abbbba97998977646789899",
		"7abbbba97abbbbba7abbbb9768abbbba8bbbbba97abbbbb97998977647789899",
		"7aabbbba7abbbbba7abbbb9868abbbbb8bbbbbb97abbbba97999977647789899",
	},
	{ /* Far offsets, low byte 2 */
		"8b6b8b6b7b6b8b6b8b6b8b6b7b6b8b6b8b6b8b6b7b6b8b6b8b6b8b6b7b6b8b7b",
		"8b7b8b6b7b7b8b7b8b7b8b7b7b7b8b7b8b7b8b7b7b7b8b7b8b7b8b7b7b7b8b7b",
		"8b7b8b7b7b7b8b7b8b7b8b7b7b7b8b7b8b7b8b7b7b7b8b7b8b7b8b7b7b7b8b7b",
		"8b7b8b7b7b7b8b7b8b7b8b7b7b7b8b7b8b7b8b7b7b7b8b7b8b7b8b7b7b7b8b7b",
	},
	{ /* Far offsets, low byte 3 */
		"9788976696679777977797778777977798889888988898889887988888889888",
		"9888988898889888988898888888988898889888988898889888988888889888",
		"98889888988898889888a888888898889888a8889888a888988898888888a888",
		"9888a8889888a8889888a8888888a8889888a8889888a8889888a8888888a888",
	},
	{ /* Tokens 0 */
		"8bbb78889789aabab7799a8aa858bb9a7b9a65988b8a9b9bb9778aaaa98bbbab",
		"bbbbb7bb859bb9bba7ba89bba59abb688b6a89bbbb8879a9aa96abb9bbb8bb9a",
		"9a6a8969b8b79abb799998638aa8ba96bbba8b9a839bb9b7baba49b8b6ababbb",
		"ababbbbb7abb9996aab9bbb8bbb99a9bbbbbb8bbbbabbbbbbbbbbbbbbbbbbbbb",
	},
	{ /* Tokens 1 */
		"6bbb68778888999996789a999869aaa97b8a76b88a8bababb6567aa9ab8abbab",
		"bb9b98bb6589b8bba79a64bb757bbb776b5778bbbb5677baaaa678b9b9b6bb78",
		"b97b9879b9b8abbb6879888589a9b9a6abba898a86abbbb9ba7969b9a7ababbb",
		"bbbabbaa788a788799a9aab8aaa9aa9bbbbbb9bbbbabbbbbbbbbbbbbbbbbbbbb",
	},
	{ /* Tokens 2 */
		"7bbb77788789a9abb889a97a998bbaab9bab679a9aabab9ba8677799a89baaab",
		"bbabb397829ab7bbb6a98aaba498bb79b97baa796b888a97b988bbb9bbbabbbb",
		"6b699879bab9bbab8aaa878799a9bbb8bbbaabb995abbabababb6bbbb7b9bbbb",
		"bb9abbbb8bbb98a8bbbabbbabbbbbb9bbbbbbabbbbbbbbbbbbbbbbbbbbbbbbbb",
	},
	{ /* Tokens 3 */
		"9bbb777765589a9ba6788bb999689ab77b7b94b8b877b7b887779bbb7889bbaa",
		"67578bbb868bbbbb86bb99bbb68bbb7aab9babbbb4777abbba869bbbb8869a8b",
		"bb8b8a9bb9bbbbb77bbba9738bbbb9769aab7b9b96bbbbbbbbbb6bbab8bbbbbb",
		"bbbbbbbb699999979a99bb98bbbbbbabbbbbbbbbbabbbbbbbbbbbbbbbabbabba",
	},
	{ /* Tokens 4 */
		"8bbb77a6a687b8b9b97b8a89988b9bababbb569abbab7babbb8ba8b8babbbbab",
		"bbbbb6b997b7b9b8b8babbbba6bbbbbbb86ab68bbba8ba8899b8a9a8bbbabbbb",
		"7ba9bb8bab8ab89b88a87684878588a7b9baabb5a6b7a8b9bbb97b8ab5b9bbaa",
		"87abb8ab78b87485a6a6a7b7b89a4b6b8b9abbbbbb6b79b9bbb7b8abbb8babbb",
	},
	{ /* Tokens 5 */
		"6bbb66677768988aa78789899979999a8bb966b79aabbb6ab8767999aa898888",
		"7889b78a86bb87ab85ab7b79a6a6aa56bb9998a79b87799699a699878aa8abab",
		"9a89697a78bababb899a677698779898baa98aa866bbb997bab94788b7abbbbb",
		"ba879bbb8aaa7878a9a9aaaaaa99988abbbb99bbbb9bbbbbbbbbbbbbbbbbbbbb",
	},
	{ /* Tokens 6 */
		"7bbb566888879aaaa76888899869aa9a8a9a66799b9b9a9bb6446988998aa97a",
		"aba9a7988699878987898aba96987769ab7a799bbb6678a8888799989aa8aaaa",
		"aa898a8ba9b99bbb6778677588878987aaa99b9895aba9a89bb96998b7aaabbb",
		"abaabbbb799a7898aaa9aab9bbaa9a9bbbabb8bbbbabbbbbbbbbbbbbbbbbbbbb",
	},
	{ /* Tokens 7 */
		"4bbb66666666677779abb999aa9bbbbbbbbb98bbaabbbbabba9778999a879aab",
		"bbbbb9ab97abb8abbbabba988678bbbbb99abaabbba99989a9a899bbbbbabbbb",
		"bbbbbb9bbabbbbbb9a88667678889aa9bbbbbbb8889ba9bbbbb988bbb89abbaa",
		"bababaab79774455667778999aaa678899ab77799b7798978987899789889899",
	},
	{ /* Far offsets, high byte 0 */
		"567733444445555566667778888999aabbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
	},
	{ /* Far offsets, high byte 1 */
		"34553344555566666777778888999abbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
	},
	{ /* Far offsets, high byte 2 */
		"344434445555566677777888899aaabbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
	},
	{ /* Far offsets, high byte 3 */
		"23444445556667777888889999aabbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
		"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
	},
};
