-- MariaDB dump 10.19
/*!40101 SET NAMES latin1 */;
CREATE TABLE `beiträge` (`name` varchar(9) NOT NULL, `größe` text, PRIMARY KEY (`name`)) DEFAULT CHARSET=latin1;
INSERT INTO `beiträge` VALUES ('é','5 € <img src=\"data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7\">');
