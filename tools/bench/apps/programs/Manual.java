// SPDX-License-Identifier: GPL-2.0 OR MIT
import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Scanner;
import java.util.TreeMap;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Keeps the tree of each XHTML page in a folder, and then follows the links between them. */
public class Manual {
	static final int VISITS_A_ROUND = 100;
	static final Map<String, Document> pages = new TreeMap<>();
	static final Map<String, List<Document>> pagesByWord = new TreeMap<>();

	static String[] words(Document page) {
		return page.getDocumentElement().getTextContent().split("\\W+");
	}

	/** A reader follows a link, or searches for a word if the link leads out of the manual. */
	static Document next(Document page, Random chance) {
		NodeList links = page.getElementsByTagName("a");
		Element link = (Element) links.item(chance.nextInt(links.getLength()));
		Document target = pages.get(link.getAttribute("href").replaceAll("#.*", ""));

		if (target != null)
			return target;
		String[] words = words(page);
		List<Document> found = pagesByWord.get(words[chance.nextInt(words.length)]);
		return found.get(chance.nextInt(found.size()));
	}

	public static void main(String[] arguments) throws Exception {
		DocumentBuilderFactory parsers = DocumentBuilderFactory.newInstance();
		File[] files = new File(arguments[0]).listFiles((in, name) -> name.endsWith(".html"));

		parsers.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
		Arrays.sort(files);
		for (int i = 0; i < files.length; i += Integer.parseInt(arguments[1])) {
			Document page = parsers.newDocumentBuilder().parse(files[i]);

			pages.put(files[i].getName(), page);
			for (String word : words(page))
				pagesByWord.computeIfAbsent(word, key -> new ArrayList<>()).add(page);
		}

		Document page = pages.values().iterator().next();
		for (Scanner rounds = new Scanner(System.in); rounds.hasNextInt();) {
			Random chance = new Random(rounds.nextInt());
			long checksum = 0;

			for (int i = 0; i < VISITS_A_ROUND; i++) {
				page = next(page, chance);
				checksum = 31 * checksum + Arrays.hashCode(words(page));
			}
			System.out.println(checksum);
		}
	}
}
