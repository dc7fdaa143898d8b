-- SPDX-License-Identifier: GPL-2.0 OR MIT
CREATE DATABASE manual;
USE manual;
CREATE TABLE line (
	id INT AUTO_INCREMENT PRIMARY KEY,
	file VARCHAR(100),
	number INT,
	body MEDIUMTEXT,
	KEY (file, number),
	KEY (body(40)),
	FULLTEXT (body)
) CHARACTER SET utf8mb4;
LOAD DATA LOCAL INFILE 'lines.tsv' INTO TABLE line CHARACTER SET utf8mb4 (file, number, body);
SELECT file, COUNT(*) FROM line WHERE MATCH (body) AGAINST ('index') GROUP BY file;
