PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE `api_keys` (`name` text,`secret` varchar(99),`models` text,`requests_per_minute` int,`expires_at` datetime,`enabled` numeric,`notes` text);
INSERT INTO api_keys VALUES('Büro, it''s (1)','sk-own-01','{small,medium}',60,'2030-03-04 12:00:00',1,'C:\new\temp');
INSERT INTO api_keys VALUES('"q" bot','sk-own-02','{small}',NULL,NULL,1,replace('two\nlines','\n',char(10)));
INSERT INTO api_keys VALUES('old','sk-own-03','{}',NULL,NULL,0,NULL);
INSERT INTO api_keys VALUES('中文','sk-own-04','{}',NULL,NULL,1,'a|b');
COMMIT;
