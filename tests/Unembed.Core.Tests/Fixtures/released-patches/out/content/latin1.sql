-- MariaDB dump 10.19
/*!40101 SET NAMES latin1 */;
CREATE TABLE `beiträge` (`name` varchar(9) NOT NULL, `größe` text, PRIMARY KEY (`name`)) DEFAULT CHARSET=latin1;
INSERT INTO `beiträge` VALUES ('é','5 € <img src=\"/files/ef1955ae-757c-8b96-ac83-248350331bd3.gif\" data-entity-uuid=\"ef1955ae-757c-8b96-ac83-248350331bd3\" data-entity-type=\"file\">');
