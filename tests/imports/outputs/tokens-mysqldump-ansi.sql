/*M!999999\- enable the sandbox mode */ 
-- MariaDB dump 10.19  Distrib 10.11.19-MariaDB, for debian-linux-gnu (x86_64)
--
-- Host: localhost    Database: newapi
-- ------------------------------------------------------
-- Server version	10.11.19-MariaDB-0+deb12u1
/*!40103 SET @OLD_TIME_ZONE=@@TIME_ZONE */;
/*!40103 SET TIME_ZONE='+00:00' */;
/*!40014 SET @OLD_UNIQUE_CHECKS=@@UNIQUE_CHECKS, UNIQUE_CHECKS=0 */;
/*!40014 SET @OLD_FOREIGN_KEY_CHECKS=@@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS=0 */;
/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO,ANSI' */;
/*!40111 SET @OLD_SQL_NOTES=@@SQL_NOTES, SQL_NOTES=0 */;

--
-- Table structure for table "tokens"
--

DROP TABLE IF EXISTS "tokens";
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE "tokens" (
  "id" bigint(20) NOT NULL AUTO_INCREMENT,
  "user_id" bigint(20) DEFAULT NULL,
  "key" char(48) DEFAULT NULL,
  "status" bigint(20) DEFAULT 1,
  "name" varchar(191) DEFAULT NULL,
  "created_time" bigint(20) DEFAULT NULL,
  "accessed_time" bigint(20) DEFAULT NULL,
  "expired_time" bigint(20) DEFAULT -1,
  "remain_quota" bigint(20) DEFAULT 0,
  "unlimited_quota" tinyint(1) DEFAULT NULL,
  "model_limits_enabled" tinyint(1) DEFAULT NULL,
  "model_limits" varchar(1024) DEFAULT '',
  "allow_ips" varchar(191) DEFAULT '',
  "used_quota" bigint(20) DEFAULT 0,
  "group" varchar(191) DEFAULT '',
  "cross_group_retry" tinyint(1) DEFAULT NULL,
  "deleted_at" datetime(3) DEFAULT NULL,
  PRIMARY KEY ("id"),
  UNIQUE KEY "idx_tokens_key" ("key"),
  KEY "idx_tokens_name" ("name")
);
/*!40101 SET character_set_client = @saved_cs_client */;

--
-- Dumping data for table "tokens"
--

LOCK TABLES "tokens" WRITE;
/*!40000 ALTER TABLE "tokens" DISABLE KEYS */;
INSERT INTO "tokens" VALUES
(1,1,'SampleNewApi100000000000000000000000000000000000',1,'ci-bot',1777887000,1777890600,1898856000,0,1,1,'small,medium','',1200,'',NULL,NULL),
(2,1,'SampleNewApi200000000000000000000000000000000000',1,'docs-bot',1777887000,1777890600,-1,500000,0,0,'small','',300,'default',NULL,NULL),
(3,2,'SampleNewApi300000000000000000000000000000000000',1,'office-bot',1777887000,1777890600,-1,0,1,0,'','192.0.2.10\n192.0.2.11',0,'',NULL,NULL),
(4,2,'SampleNewApi400000000000000000000000000000000000',2,'paused-bot',1777887000,1777890600,-1,0,1,0,'','',0,'',NULL,NULL),
(5,2,'SampleNewApi500000000000000000000000000000000000',1,'deleted-bot',1777887000,1777890600,-1,0,1,0,'','',0,'',NULL,'2026-06-03 09:30:00.000');
/*!40000 ALTER TABLE "tokens" ENABLE KEYS */;
UNLOCK TABLES;
/*!40103 SET TIME_ZONE=@OLD_TIME_ZONE */;

/*!40101 SET SQL_MODE=@OLD_SQL_MODE */;
/*!40014 SET FOREIGN_KEY_CHECKS=@OLD_FOREIGN_KEY_CHECKS */;
/*!40014 SET UNIQUE_CHECKS=@OLD_UNIQUE_CHECKS */;
/*!40111 SET SQL_NOTES=@OLD_SQL_NOTES */;

-- Dump completed on 2026-12-24 14:32:35
