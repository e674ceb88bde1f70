-- Written by Unembed. This embeds again what the patch of the same name replaced.
-- A cell that holds neither the old value nor the new is left alone, and listed as spared.
SET SESSION sql_mode = 'STRICT_ALL_TABLES,ALLOW_INVALID_DATES', autocommit = 1;
SET NAMES utf8mb4;
SET time_zone = '+00:00';
USE `one`;
UPDATE `posts` SET `body` = 'It''s\n<img src="data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7">', `changed` = `changed` WHERE `id` = 1 AND `lang` = 'en' AND SHA2(CONVERT(`body` USING utf8mb4), 256) = 'daf1afa5361f424aa54dd0796b1f67b85dcdbe45b7039e4adf4f4afc2b654329';
SELECT '`body` of `posts` where `id` = 1 AND `lang` = ''en''' AS spared FROM DUAL WHERE NOT EXISTS (SELECT 1 FROM `posts` WHERE `id` = 1 AND `lang` = 'en' AND SHA2(CONVERT(`body` USING utf8mb4), 256) = '591ea4d0b269bcb0664faefb3d847b8f3d999e44896b9802c8ac30582c9ec24d');
UPDATE `posts` SET `teaser` = '<img src="data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7">', `changed` = `changed` WHERE `id` = 1 AND `lang` = 'en' AND SHA2(CONVERT(`teaser` USING utf8mb4), 256) = '4a588be0ad4aeae1fe6d56e272c25e92e3172c0e24d6de1ee3342ee1ec53353d';
SELECT '`teaser` of `posts` where `id` = 1 AND `lang` = ''en''' AS spared FROM DUAL WHERE NOT EXISTS (SELECT 1 FROM `posts` WHERE `id` = 1 AND `lang` = 'en' AND SHA2(CONVERT(`teaser` USING utf8mb4), 256) = 'a3eef8a83db8585d422a8aa76bb9c1476f60b7e280308ddcc89edd0724394149');
UPDATE `posts` SET `data` = X'3c696d67207372633d22646174613a696d6167652f6769663b6261736536342c52306c474f446c6841514142414941414141414141502f2f2f79483542414541414141414c41414141414142414145414141494252414137223e', `changed` = `changed` WHERE `id` = 3 AND `lang` = 'fr' AND SHA2(`data`, 256) = '4a588be0ad4aeae1fe6d56e272c25e92e3172c0e24d6de1ee3342ee1ec53353d';
SELECT '`data` of `posts` where `id` = 3 AND `lang` = ''fr''' AS spared FROM DUAL WHERE NOT EXISTS (SELECT 1 FROM `posts` WHERE `id` = 3 AND `lang` = 'fr' AND SHA2(`data`, 256) = 'a3eef8a83db8585d422a8aa76bb9c1476f60b7e280308ddcc89edd0724394149');
UPDATE `posts` SET `doc` = '{"a": [1.50, "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7"], "b": "c"}', `changed` = `changed` WHERE `id` = 3 AND `lang` = 'fr' AND SHA2(CONVERT(`doc` USING utf8mb4), 256) = 'e7530a395042a625da541cdfd653d5479420a6fb16aca004cfc3269812f5d671';
SELECT '`doc` of `posts` where `id` = 3 AND `lang` = ''fr''' AS spared FROM DUAL WHERE NOT EXISTS (SELECT 1 FROM `posts` WHERE `id` = 3 AND `lang` = 'fr' AND SHA2(CONVERT(`doc` USING utf8mb4), 256) = '94f1245fb01554e90bde13ec47767828d765534e380a621947c8767e34d26a81');
USE `two`;
UPDATE `rates` SET `body` = '<img src="data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7">' WHERE `rate` = 1.0000000149011612e-001 AND `bits` = 7 AND SHA2(CONVERT(`body` USING utf8mb4), 256) = '4a588be0ad4aeae1fe6d56e272c25e92e3172c0e24d6de1ee3342ee1ec53353d';
SELECT '`body` of `rates` where `rate` = 1.0000000149011612e-001 AND `bits` = 7' AS spared FROM DUAL WHERE NOT EXISTS (SELECT 1 FROM `rates` WHERE `rate` = 1.0000000149011612e-001 AND `bits` = 7 AND SHA2(CONVERT(`body` USING utf8mb4), 256) = 'a3eef8a83db8585d422a8aa76bb9c1476f60b7e280308ddcc89edd0724394149');
