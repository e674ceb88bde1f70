-- MySQL dump 10.13
/*!50503 SET NAMES utf8mb4 */;
/*!40103 SET TIME_ZONE='+00:00' */;
USE `one`;
CREATE TABLE `posts` (
  `id` int NOT NULL, `lang` varchar(9) NOT NULL, `body` text, `teaser` text, `data` blob, `doc` json,
  `changed` timestamp NULL ON UPDATE CURRENT_TIMESTAMP, PRIMARY KEY (`id`,`lang`)
) DEFAULT CHARSET=utf8mb4;
INSERT INTO `posts` VALUES (1,'en','It\'s\n<img src=\"/files/ef1955ae-757c-8b96-ac83-248350331bd3.gif\" data-entity-uuid=\"ef1955ae-757c-8b96-ac83-248350331bd3\" data-entity-type=\"file\">','<img src=\"/files/ef1955ae-757c-8b96-ac83-248350331bd3.gif\" data-entity-uuid=\"ef1955ae-757c-8b96-ac83-248350331bd3\" data-entity-type=\"file\">',NULL,NULL,NULL),(2,'en','Plain','',NULL,NULL,NULL),
(3,'fr','Café',NULL,0x3c696d67207372633d222f66696c65732f65663139353561652d373537632d386239362d616338332d3234383335303333316264332e6769662220646174612d656e746974792d757569643d2265663139353561652d373537632d386239362d616338332d3234383335303333316264332220646174612d656e746974792d747970653d2266696c65223e,'{"a": [1.50, "/files/ef1955ae-757c-8b96-ac83-248350331bd3.gif"], "b": "c"}','2020-01-01 00:00:00');
CREATE TABLE `loose` (`body` text);
INSERT INTO `loose` VALUES ('<img src=\"/files/ef1955ae-757c-8b96-ac83-248350331bd3.gif\" data-entity-uuid=\"ef1955ae-757c-8b96-ac83-248350331bd3\" data-entity-type=\"file\">');
USE `two`;
CREATE TABLE `rates` (`rate` float NOT NULL, `bits` bit(8) NOT NULL, `body` text, PRIMARY KEY (`rate`,`bits`));
INSERT INTO `rates` VALUES (0.1,0x07,'<img src=\"/files/ef1955ae-757c-8b96-ac83-248350331bd3.gif\" data-entity-uuid=\"ef1955ae-757c-8b96-ac83-248350331bd3\" data-entity-type=\"file\">');
