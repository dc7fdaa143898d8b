// SPDX-License-Identifier: GPL-2.0 OR MIT
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Document;

/** Keeps the tree of each XHTML page in a folder, and the pages on which each word occurs. */
public class Outline {
	static final Map<String, List<Document>> pagesByWord = new TreeMap<>();

	public static void main(String[] arguments) throws Exception {
		DocumentBuilderFactory parsers = DocumentBuilderFactory.newInstance();

		parsers.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
		for (Path path : Files.newDirectoryStream(Path.of(arguments[0]), "*.html")) {
			Document page = parsers.newDocumentBuilder().parse(path.toFile());

			for (String word : page.getDocumentElement().getTextContent().split("\\W+"))
				pagesByWord.computeIfAbsent(word, key -> new ArrayList<>()).add(page);
		}
		System.in.read();
	}
}
