--
-- PostgreSQL database dump
--

\restrict r7cX8YQrIP3dnXAf6wpffQv4gXtteMi9ge8TCxWSQeQfZfl9grcwGfpPGN70mUI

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
-- Data for Name: LiteLLM_DeletedVerificationToken; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public."LiteLLM_DeletedVerificationToken" (id, token, key_name, key_alias, soft_budget_cooldown, spend, expires, models, aliases, config, router_settings, user_id, team_id, agent_id, project_id, permissions, max_parallel_requests, metadata, blocked, tpm_limit, rpm_limit, max_budget, budget_duration, budget_reset_at, allowed_cache_controls, allowed_routes, key_type, policies, access_group_ids, model_spend, model_max_budget, budget_fallbacks, budget_id, organization_id, object_permission_id, created_at, created_by, updated_at, updated_by, settings_updated_at, last_active, rotation_count, auto_rotate, rotation_interval, last_rotation_at, key_rotation_at, budget_limits, deleted_at) FROM stdin;
d	939a149d1de467c3598c8c19306e0f9c9f6918f5d4ab759190040239e4d3c6d1	sk-...l-01	ci-bot	f	1.25	2030-03-04 12:00:00	{small,medium}	{}	{}	{}	ci@example.com	\N	\N	\N	{}	\N	{}	f	100000	60	\N	\N	\N	{}	{}	\N	{}	{}	{}	{}	{}	\N	\N	\N	2026-05-04 09:30:00.12	default_user_id	2026-05-04 09:30:00.12	default_user_id	\N	\N	0	f	\N	\N	\N	\N	2026-12-24 14:32:20.906
\.


--
-- Data for Name: LiteLLM_JWTKeyMapping; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public."LiteLLM_JWTKeyMapping" (id, jwt_claim_name, token) FROM stdin;
1	sub	abc
\.


--
-- Data for Name: LiteLLM_SpendLogs; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public."LiteLLM_SpendLogs" (request_id, api_key, spend, messages) FROM stdin;
r	abc	1	{"content": "write /*! this */   INSERT INTO `t`"}
\.


--
-- Data for Name: LiteLLM_TeamTable; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public."LiteLLM_TeamTable" (team_id, team_alias, blocked) FROM stdin;
t1	closed	t
\.


--
-- Data for Name: LiteLLM_VerificationToken; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public."LiteLLM_VerificationToken" (token, key_name, key_alias, soft_budget_cooldown, spend, expires, models, aliases, config, router_settings, user_id, team_id, agent_id, project_id, permissions, max_parallel_requests, metadata, blocked, tpm_limit, rpm_limit, max_budget, budget_duration, budget_reset_at, allowed_cache_controls, allowed_routes, key_type, policies, access_group_ids, model_spend, model_max_budget, budget_fallbacks, budget_id, organization_id, object_permission_id, created_at, created_by, updated_at, updated_by, settings_updated_at, last_active, rotation_count, auto_rotate, rotation_interval, last_rotation_at, key_rotation_at, budget_limits) FROM stdin;
939a149d1de467c3598c8c19306e0f9c9f6918f5d4ab759190040239e4d3c6d1	sk-...l-01	ci-bot	f	1.25	2030-03-04 12:00:00	{small,medium}	{}	{}	{}	ci@example.com	\N	\N	\N	{}	\N	{}	f	100000	60	\N	\N	\N	{}	{}	\N	{}	{}	{}	{}	{}	\N	\N	\N	2026-05-04 09:30:00.12	default_user_id	2026-05-04 09:30:00.12	default_user_id	\N	\N	0	f	\N	\N	\N	\N
108966eebc7f482e7bc06b2b5f60df3a611321283e4e181a7908d549bf4d5a45	sk-...l-02	\N	f	0	\N	{}	{}	{}	{}	\N	\N	\N	\N	{}	\N	{}	\N	\N	\N	\N	\N	\N	{}	{}	\N	{}	{}	{}	{}	{}	\N	\N	\N	2026-05-04 09:30:00.12	default_user_id	2026-05-04 09:30:00.12	default_user_id	\N	\N	0	f	\N	\N	\N	\N
e210bac8c4c105eed66a90900987b265f540a24b7ea334db24c9177068d86a43	sk-...l-03	old-bot	f	0	\N	{}	{}	{}	{}	\N	\N	\N	\N	{}	\N	{}	t	\N	\N	\N	\N	\N	{}	{}	\N	{}	{}	{}	{}	{}	\N	\N	\N	2026-05-04 09:30:00.12	default_user_id	2026-05-04 09:30:00.12	default_user_id	\N	\N	0	f	\N	\N	\N	\N
2279bd850272e5c9d46106808bbc74f8bcbebb1ef797fcc97add934cd65533f9	sk-...l-04	trial-bot	f	0	2026-06-03 09:30:00	{}	{}	{}	{}	\N	\N	\N	\N	{}	\N	{}	\N	\N	\N	\N	\N	\N	{}	{}	\N	{}	{}	{}	{}	{}	\N	\N	\N	2026-05-04 09:30:00.12	default_user_id	2026-05-04 09:30:00.12	default_user_id	\N	\N	0	f	\N	\N	\N	\N
3134a49b49af95720e4d9c58bf66829d1960178debbd7beadd2c542f98c02b4a	\N	team-bot	f	0	\N	\N	{}	{}	{}	\N	t1	\N	\N	{}	\N	{}	\N	\N	\N	\N	\N	\N	{}	{}	\N	{}	{}	{}	{}	{}	\N	\N	\N	2026-12-24 14:39:08.535	\N	\N	\N	\N	\N	0	f	\N	\N	\N	\N
\.


--
-- PostgreSQL database dump complete
--

\unrestrict r7cX8YQrIP3dnXAf6wpffQv4gXtteMi9ge8TCxWSQeQfZfl9grcwGfpPGN70mUI

