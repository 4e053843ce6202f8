--
-- PostgreSQL database dump
--

\restrict UDRdShcAoeQnRHzE1Qt1H14QgUHuqMxVDHk1bTlnptv26g7joLxPoKyh8d1RuLU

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

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: channels; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.channels (
    id bigint NOT NULL,
    type bigint DEFAULT 0,
    key text NOT NULL,
    status bigint DEFAULT 1,
    name character varying(191),
    created_time bigint,
    models text,
    used_quota bigint
);


ALTER TABLE public.channels OWNER TO postgres;

--
-- Name: options; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.options (
    key character varying(191) NOT NULL,
    value text
);


ALTER TABLE public.options OWNER TO postgres;

--
-- Name: tokens; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.tokens (
    id bigint NOT NULL,
    user_id bigint,
    key character(48),
    status bigint DEFAULT 1,
    name character varying(191),
    created_time bigint,
    accessed_time bigint,
    expired_time bigint DEFAULT '-1'::integer,
    remain_quota bigint DEFAULT 0,
    unlimited_quota boolean,
    model_limits_enabled boolean,
    model_limits character varying(1024) DEFAULT ''::character varying,
    allow_ips character varying(191) DEFAULT ''::character varying,
    used_quota bigint DEFAULT 0,
    "group" character varying(191) DEFAULT ''::character varying,
    cross_group_retry boolean,
    deleted_at timestamp with time zone
);


ALTER TABLE public.tokens OWNER TO postgres;

--
-- Name: tokens_id_seq; Type: SEQUENCE; Schema: public; Owner: postgres
--

CREATE SEQUENCE public.tokens_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER TABLE public.tokens_id_seq OWNER TO postgres;

--
-- Name: tokens_id_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: postgres
--

ALTER SEQUENCE public.tokens_id_seq OWNED BY public.tokens.id;


--
-- Name: users; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.users (
    id bigint NOT NULL,
    username character varying(191),
    password text NOT NULL,
    role bigint DEFAULT 1,
    status bigint DEFAULT 1,
    access_token character(32),
    quota bigint DEFAULT 0,
    "group" character varying(64) DEFAULT 'default'::character varying,
    deleted_at timestamp with time zone
);


ALTER TABLE public.users OWNER TO postgres;

--
-- Name: tokens id; Type: DEFAULT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.tokens ALTER COLUMN id SET DEFAULT nextval('public.tokens_id_seq'::regclass);


--
-- Data for Name: channels; Type: TABLE DATA; Schema: public; Owner: postgres
--

INSERT INTO public.channels VALUES (1, 1, 'sk-upstream-credential-1', 1, 'paid', 1, 'small', 0);


--
-- Data for Name: options; Type: TABLE DATA; Schema: public; Owner: postgres
--

INSERT INTO public.options VALUES ('Notice', 'It''s (new); run this:
INSERT INTO tokens VALUES (1);
/*! ok');
INSERT INTO public.options VALUES ('Footer', '中文');


--
-- Data for Name: tokens; Type: TABLE DATA; Schema: public; Owner: postgres
--

INSERT INTO public.tokens VALUES (1, 1, 'SampleNewApi100000000000000000000000000000000000', 1, 'ci-bot', 1777887000, 1777890600, 1898856000, 0, true, true, 'small,medium', '', 1200, '', NULL, NULL);
INSERT INTO public.tokens VALUES (2, 1, 'SampleNewApi200000000000000000000000000000000000', 1, 'docs-bot', 1777887000, 1777890600, -1, 500000, false, false, 'small', '', 300, 'default', NULL, NULL);
INSERT INTO public.tokens VALUES (3, 2, 'SampleNewApi300000000000000000000000000000000000', 1, 'office-bot', 1777887000, 1777890600, -1, 0, true, false, '', '192.0.2.10
192.0.2.11', 0, '', NULL, NULL);
INSERT INTO public.tokens VALUES (4, 2, 'SampleNewApi400000000000000000000000000000000000', 2, 'paused-bot', 1777887000, 1777890600, -1, 0, true, false, '', '', 0, '', NULL, NULL);
INSERT INTO public.tokens VALUES (5, 2, 'SampleNewApi500000000000000000000000000000000000', 1, 'deleted-bot', 1777887000, 1777890600, -1, 0, true, false, '', '', 0, '', NULL, '2026-06-03 09:30:00+00');


--
-- Data for Name: users; Type: TABLE DATA; Schema: public; Owner: postgres
--

INSERT INTO public.users VALUES (1, 'root', 'x', 1, 1, NULL, 5000000, 'default', NULL);
INSERT INTO public.users VALUES (2, 'ops', 'x', 1, 1, NULL, 5000000, 'default', NULL);


--
-- Name: tokens_id_seq; Type: SEQUENCE SET; Schema: public; Owner: postgres
--

SELECT pg_catalog.setval('public.tokens_id_seq', 1, false);


--
-- Name: channels channels_pkey; Type: CONSTRAINT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.channels
    ADD CONSTRAINT channels_pkey PRIMARY KEY (id);


--
-- Name: options options_pkey; Type: CONSTRAINT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.options
    ADD CONSTRAINT options_pkey PRIMARY KEY (key);


--
-- Name: tokens tokens_pkey; Type: CONSTRAINT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (id);


--
-- Name: users users_pkey; Type: CONSTRAINT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);


--
-- Name: users users_username_key; Type: CONSTRAINT; Schema: public; Owner: postgres
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_username_key UNIQUE (username);


--
-- Name: idx_tokens_key; Type: INDEX; Schema: public; Owner: postgres
--

CREATE UNIQUE INDEX idx_tokens_key ON public.tokens USING btree (key);


--
-- Name: idx_tokens_name; Type: INDEX; Schema: public; Owner: postgres
--

CREATE INDEX idx_tokens_name ON public.tokens USING btree (name);


--
-- PostgreSQL database dump complete
--

\unrestrict UDRdShcAoeQnRHzE1Qt1H14QgUHuqMxVDHk1bTlnptv26g7joLxPoKyh8d1RuLU

