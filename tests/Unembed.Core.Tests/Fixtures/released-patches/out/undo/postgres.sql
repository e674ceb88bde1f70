-- Written by Unembed. This embeds again what the patch of the same name replaced.
-- A cell that holds neither the old value nor the new is left alone, and listed as spared.
SET client_encoding = 'utf8';
SET bytea_output = 'hex';
CREATE TEMPORARY TABLE pg_temp.unembed_spared (spared text);
UPDATE "public"."posts" SET "body" = E'It''s\n\\<img src="data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7">' WHERE "id" = '1' AND encode(sha256(convert_to(concat("body"), 'utf8')), 'hex') = '201c8e616ec5afb34da2a107ff7004334a695593def1c74977c68af36de823ec';
INSERT INTO pg_temp.unembed_spared SELECT '"body" of "public"."posts" where "id" = ''1''' WHERE NOT EXISTS (SELECT 1 FROM "public"."posts" WHERE "id" = '1' AND encode(sha256(convert_to(concat("body"), 'utf8')), 'hex') = 'ff5bd12ab1a085fae6ff431f697f0034c9db7230cd658f3529060ba1833feab4');
UPDATE "public"."posts" SET "data" = E'\\x3c696d67207372633d22646174613a696d6167652f6769663b6261736536342c52306c474f446c6841514142414941414141414141502f2f2f79483542414541414141414c41414141414142414145414141494252414137223e' WHERE "id" = '1' AND encode(sha256(convert_to(concat("data"), 'utf8')), 'hex') = 'fc970a027c9a2a269f9f0085f97b97028f9ab9c925e811996b25668fdcc6a6f6';
INSERT INTO pg_temp.unembed_spared SELECT '"data" of "public"."posts" where "id" = ''1''' WHERE NOT EXISTS (SELECT 1 FROM "public"."posts" WHERE "id" = '1' AND encode(sha256(convert_to(concat("data"), 'utf8')), 'hex') = 'e6dbbf6502da75f0d7a4e880aa6488312bd35cc9099a20fa04fe8537e5575e5c');
UPDATE "public"."posts" SET "doc" = '{"a": "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7"}' WHERE "id" = '3' AND encode(sha256(convert_to(concat("doc"), 'utf8')), 'hex') = '5507a7e4b438e42228501e3b63ef7e22bac4d8c2f2227ca9b6d55306821b43d9';
INSERT INTO pg_temp.unembed_spared SELECT '"doc" of "public"."posts" where "id" = ''3''' WHERE NOT EXISTS (SELECT 1 FROM "public"."posts" WHERE "id" = '3' AND encode(sha256(convert_to(concat("doc"), 'utf8')), 'hex') = 'c670295065a5ffb4cae706894e865ce6eb302e7195ae609dfaf047c7b729eb1e');
UPDATE "public"."posts" SET "short" = 'data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7                                          ' WHERE "id" = '4' AND encode(sha256(convert_to(concat("short"), 'utf8')), 'hex') = 'd44e6574059cc7bc6064ec8ef3ac4d4fce8261e3905362f62d1d01be7e519cef';
INSERT INTO pg_temp.unembed_spared SELECT '"short" of "public"."posts" where "id" = ''4''' WHERE NOT EXISTS (SELECT 1 FROM "public"."posts" WHERE "id" = '4' AND encode(sha256(convert_to(concat("short"), 'utf8')), 'hex') = '26650b01a6f40445f814a522516aa9e0f088ae5e45ca85175b4b923bbc215789');
SELECT spared FROM pg_temp.unembed_spared;
DROP TABLE pg_temp.unembed_spared;
