-- Written by Unembed. This embeds again what the patch of the same name replaced.
-- A cell that holds neither the old value nor the new is left alone, and listed as spared.
SET SESSION sql_mode = 'STRICT_ALL_TABLES,ALLOW_INVALID_DATES', autocommit = 1;
SET NAMES latin1;
UPDATE `beiträge` SET `größe` = '5 € <img src="data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7">' WHERE `name` = 'é' AND SHA2(CONVERT(`größe` USING utf8mb4), 256) = 'af0b1d54f10107a69ca5729dc5e4c89457ca007381cb01209306571aeab99c46';
SELECT '`größe` of `beiträge` where `name` = ''é''' AS spared FROM DUAL WHERE NOT EXISTS (SELECT 1 FROM `beiträge` WHERE `name` = 'é' AND SHA2(CONVERT(`größe` USING utf8mb4), 256) = '1abe5de57708a4ac05263389097488b00c7961bc7c36859338b8bf5ca36ed759');
