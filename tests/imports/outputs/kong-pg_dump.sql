--
-- PostgreSQL database dump
--

\restrict 31XH1v3Mf0u2eTihL3TezMYaFUvUQpzCeEeRPQgKQ3B21oXMhJc9lI8J9kImhsy

-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: sync_tags(); Type: FUNCTION; Schema: public; Owner: postgres
--

CREATE FUNCTION public.sync_tags() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
INSERT INTO tags VALUES (NEW.id, TG_TABLE_NAME, NEW.tags)
ON CONFLICT (entity_id) DO UPDATE SET tags=EXCLUDED.tags; RETURN NEW; END; $$;


ALTER FUNCTION public.sync_tags() OWNER TO postgres;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: consumers; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.consumers (
    id uuid,
    created_at timestamp with time zone,
    username text,
    custom_id text,
    tags text[],
    ws_id uuid
);


ALTER TABLE public.consumers OWNER TO postgres;

--
-- Name: keyauth_credentials; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.keyauth_credentials (
    id uuid,
    created_at timestamp with time zone,
    consumer_id uuid,
    key text,
    tags text[],
    ttl timestamp with time zone,
    ws_id uuid
);


ALTER TABLE public.keyauth_credentials OWNER TO postgres;

--
-- Name: parameters; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.parameters (
    key text,
    value text
);


ALTER TABLE public.parameters OWNER TO postgres;

--
-- Name: tags; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.tags (
    entity_id uuid,
    entity_name text,
    tags text[]
);


ALTER TABLE public.tags OWNER TO postgres;

--
-- Data for Name: consumers; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.consumers (id, created_at, username, custom_id, tags, ws_id) FROM stdin;
00000000-0000-4000-9000-000000000001	2026-12-24 14:32:25.84418+00	ci-bot	\N	\N	\N
\.


--
-- Data for Name: keyauth_credentials; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.keyauth_credentials (id, created_at, consumer_id, key, tags, ttl, ws_id) FROM stdin;
00000000-0000-4000-8000-000000000001	2026-12-24 14:32:25.847952+00	00000000-0000-4000-9000-000000000001	sample-kong-key-01	{ci}	\N	\N
00000000-0000-4000-8000-000000000002	2026-12-24 14:32:25.847952+00	00000000-0000-4000-9000-000000000002	sample-kong-key-02	\N	2030-03-04 12:00:00+00	\N
\.


--
-- Data for Name: parameters; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.parameters (key, value) FROM stdin;
cluster_id	x
\.


--
-- Data for Name: tags; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.tags (entity_id, entity_name, tags) FROM stdin;
\.


--
-- PostgreSQL database dump complete
--

\unrestrict 31XH1v3Mf0u2eTihL3TezMYaFUvUQpzCeEeRPQgKQ3B21oXMhJc9lI8J9kImhsy

