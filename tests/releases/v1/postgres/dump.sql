--
-- PostgreSQL database dump
--

\restrict jdyzgGiZb9VmV3wY0nOG3hDUKXHYsxnr7AtZ0ZTzKyxDjXq9SpfwgCHMGkmorB2

-- Dumped from database version 16.15
-- Dumped by pg_dump version 16.15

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
-- Name: audit; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.audit (
    id bigint NOT NULL,
    at timestamp with time zone NOT NULL,
    actor_id text,
    actor text NOT NULL,
    actor_key_id text,
    address text,
    action text NOT NULL,
    target_id text NOT NULL,
    before json,
    after json
);


--
-- Name: audit_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

CREATE SEQUENCE public.audit_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: audit_id_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: -
--

ALTER SEQUENCE public.audit_id_seq OWNED BY public.audit.id;


--
-- Name: change_counter; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.change_counter (
    id integer NOT NULL,
    latest bigint NOT NULL,
    CONSTRAINT ck_change_counter_one_row CHECK ((id = 1))
);


--
-- Name: changes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.changes (
    number bigint NOT NULL,
    kind text NOT NULL,
    subject text NOT NULL
);


--
-- Name: gateways; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gateways (
    id text NOT NULL,
    applied bigint NOT NULL,
    lease_until double precision NOT NULL
);


--
-- Name: group_members; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.group_members (
    group_id text NOT NULL,
    user_id text NOT NULL
);


--
-- Name: group_roles; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.group_roles (
    group_id text NOT NULL,
    role_id text NOT NULL
);


--
-- Name: groups; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.groups (
    id text NOT NULL,
    name text NOT NULL,
    description text NOT NULL,
    created_at timestamp with time zone NOT NULL
);


--
-- Name: key_secrets; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.key_secrets (
    digest bytea NOT NULL,
    key_id text NOT NULL,
    hashed_with text NOT NULL,
    imported_digest bytea,
    encrypted_copy text,
    created_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone
);


--
-- Name: keys; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.keys (
    number bigint NOT NULL,
    id text NOT NULL,
    name text NOT NULL,
    owner_id text NOT NULL,
    project_id text,
    environment text NOT NULL,
    status text NOT NULL,
    status_reason text,
    prefix text NOT NULL,
    last4 text NOT NULL,
    scopes json NOT NULL,
    models json NOT NULL,
    ip_allowlist json NOT NULL,
    limits json NOT NULL,
    referrers json NOT NULL,
    metadata json NOT NULL,
    admin_bounds json NOT NULL,
    expires_at timestamp with time zone,
    inactivity_days integer,
    active_at double precision NOT NULL,
    rotated_at timestamp with time zone NOT NULL,
    created_at timestamp with time zone NOT NULL,
    created_by text NOT NULL,
    parent_id text,
    last_used_at timestamp with time zone,
    total_calls bigint NOT NULL,
    CONSTRAINT ck_keys_environment CHECK ((environment = ANY (ARRAY['live'::text, 'test'::text, 'staging'::text, 'dev'::text]))),
    CONSTRAINT ck_keys_status CHECK ((status = ANY (ARRAY['active'::text, 'disabled'::text, 'expired'::text, 'revoked'::text])))
);


--
-- Name: keys_number_seq; Type: SEQUENCE; Schema: public; Owner: -
--

CREATE SEQUENCE public.keys_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: keys_number_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: -
--

ALTER SEQUENCE public.keys_number_seq OWNED BY public.keys.number;


--
-- Name: keyturn_version; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.keyturn_version (
    version_num character varying(32) NOT NULL
);


--
-- Name: login_attempts; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.login_attempts (
    subject text NOT NULL,
    attempts integer NOT NULL,
    since timestamp with time zone NOT NULL
);


--
-- Name: logins; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.logins (
    id text NOT NULL,
    user_id text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);


--
-- Name: project_members; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.project_members (
    project_id text NOT NULL,
    user_id text NOT NULL
);


--
-- Name: projects; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.projects (
    id text NOT NULL,
    name text NOT NULL,
    description text NOT NULL,
    created_at timestamp with time zone NOT NULL
);


--
-- Name: role_permissions; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.role_permissions (
    role_id text NOT NULL,
    permission text NOT NULL
);


--
-- Name: roles; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.roles (
    id text NOT NULL,
    name text NOT NULL,
    description text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    builtin boolean NOT NULL
);


--
-- Name: settings; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.settings (
    name text NOT NULL,
    value json
);


--
-- Name: signing_keys; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.signing_keys (
    kid text NOT NULL,
    algorithm text NOT NULL,
    encrypted_pem text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    signs_from timestamp with time zone NOT NULL,
    retires_at timestamp with time zone
);


--
-- Name: usage; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.usage (
    key_id text NOT NULL,
    hour timestamp with time zone NOT NULL,
    model text NOT NULL,
    owner_id text NOT NULL,
    project_id text,
    requests bigint NOT NULL,
    refusals bigint NOT NULL,
    input_tokens bigint NOT NULL,
    output_tokens bigint NOT NULL,
    estimated_requests bigint NOT NULL
);


--
-- Name: usage_refusals; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.usage_refusals (
    key_id text NOT NULL,
    hour timestamp with time zone NOT NULL,
    code text NOT NULL,
    refusals bigint NOT NULL
);


--
-- Name: usage_writers; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.usage_writers (
    id text NOT NULL,
    last_batch bigint NOT NULL,
    written_at timestamp with time zone NOT NULL
);


--
-- Name: user_roles; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.user_roles (
    user_id text NOT NULL,
    role_id text NOT NULL
);


--
-- Name: users; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.users (
    id text NOT NULL,
    username text NOT NULL,
    email text,
    kind text NOT NULL,
    password_hash text,
    disabled boolean NOT NULL,
    scopes json NOT NULL,
    models json NOT NULL,
    ip_allowlist json NOT NULL,
    limits json NOT NULL,
    created_at timestamp with time zone NOT NULL,
    CONSTRAINT ck_users_kind CHECK ((kind = ANY (ARRAY['person'::text, 'service'::text]))),
    CONSTRAINT ck_users_service_password CHECK (((kind = 'person'::text) OR (password_hash IS NULL)))
);


--
-- Name: audit id; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.audit ALTER COLUMN id SET DEFAULT nextval('public.audit_id_seq'::regclass);


--
-- Name: keys number; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.keys ALTER COLUMN number SET DEFAULT nextval('public.keys_number_seq'::regclass);


--
-- Data for Name: audit; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.audit (id, at, actor_id, actor, actor_key_id, address, action, target_id, before, after) FROM stdin;
1	2025-05-20 09:57:44.65511+00	\N	system	\N	\N	user.create	user_d2b36318790b5c95	\N	{"id": "user_d2b36318790b5c95", "username": "admin", "email": null, "kind": "person", "disabled": false, "has_password": true, "roles": ["admin"], "groups": [], "projects": [], "permissions": ["admin", "admin/read", "api_key/create", "api_key/create_global", "upstream/manage", "upstream/operator", "upstream/stored"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-20T09:57:44.655110Z"}
2	2025-05-20 09:57:44.65511+00	\N	system	\N	\N	user.create	user_a28662f106d61472	\N	{"id": "user_a28662f106d61472", "username": "default", "email": null, "kind": "service", "disabled": false, "has_password": false, "roles": ["default"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-20T09:57:44.655110Z"}
3	2025-05-20 09:57:44.65511+00	\N	system	\N	\N	key.create	key_96ada474b11a9bdb	\N	{"id": "key_96ada474b11a9bdb", "number": 1, "name": "First client key", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "vJ2t", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-20T09:57:44.655110Z", "created_by": "system", "parent_id": null, "rotated_at": "2025-05-20T09:57:44.655110Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
4	2025-05-20 09:57:44.65511+00	\N	system	\N	\N	signing_key.create	e7ff92a74130eac3	\N	{"algorithm": "RS256", "wait_seconds": 0}
5	2025-05-20 09:57:44.65511+00	\N	system	\N	\N	key.create	key_a6440370d771dadf	\N	{"id": "key_a6440370d771dadf", "number": 2, "name": "Admin key from the settings", "owner": "admin", "owner_id": "user_d2b36318790b5c95", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "klmn", "scopes": ["*"], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": true, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-20T09:57:44.655110Z", "created_by": "system", "parent_id": null, "rotated_at": "2025-05-20T09:57:44.655110Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
6	2025-05-20 09:57:45.138548+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	role.create	role_ee5b1a7d16f1e49d	\N	{"id": "role_ee5b1a7d16f1e49d", "name": "operators", "description": "L\\u00e4uft die GPUs \\ud83d\\udd27", "created_at": "2025-05-20T09:57:45.138548Z", "builtin": false, "permissions": ["api_key/create", "api_key/create_global", "upstream/operator"]}
7	2025-05-20 09:57:45.301443+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	user.create	user_91cfd7464d651834	\N	{"id": "user_91cfd7464d651834", "username": "developer", "email": "developer@example.com", "kind": "person", "disabled": false, "has_password": true, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-20T09:57:45.301443Z"}
8	2025-05-20 09:57:45.457563+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	user.create	user_0ab4f2490ec7533e	\N	{"id": "user_0ab4f2490ec7533e", "username": "auditor", "email": null, "kind": "person", "disabled": false, "has_password": true, "roles": ["viewer"], "groups": [], "projects": [], "permissions": ["admin/read"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-20T09:57:45.457563Z"}
9	2025-05-20 09:57:45.473606+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	user.create	user_ef281d90dc218b0d	\N	{"id": "user_ef281d90dc218b0d", "username": "ci", "email": null, "kind": "service", "disabled": false, "has_password": false, "roles": [], "groups": [], "projects": [], "permissions": [], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-20T09:57:45.473606Z"}
10	2025-05-20 09:57:45.487521+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	user.create	user_2b0ab366b25a5393	\N	{"id": "user_2b0ab366b25a5393", "username": "contractor", "email": null, "kind": "person", "disabled": false, "has_password": false, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-20T09:57:45.487521Z"}
11	2025-05-20 09:57:45.497751+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	group.create	group_84b7f601a3158773	\N	{"id": "group_84b7f601a3158773", "name": "platform", "description": "On call", "created_at": "2025-05-20T09:57:45.497751Z", "roles": ["operators"], "members": ["ci"]}
12	2025-05-20 09:57:45.535438+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	project.create	project_83fbb7dc24b6de37	\N	{"id": "project_83fbb7dc24b6de37", "name": "search", "description": "search", "created_at": "2025-05-20T09:57:45.535438Z", "members": ["contractor", "developer"]}
13	2025-05-20 09:57:45.568132+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	project.create	project_9421abec25922e7a	\N	{"id": "project_9421abec25922e7a", "name": "support", "description": "support", "created_at": "2025-05-20T09:57:45.568132Z", "members": ["contractor", "developer"]}
14	2025-05-20 09:57:45.592932+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_f6800c13968b9665	\N	{"id": "key_f6800c13968b9665", "number": 3, "name": "unused since the master secret changed", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "3yQc", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-20T09:57:45.592932Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-05-20T09:57:45.592932Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
15	2025-05-20 09:57:45.608915+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_18a98f4511fb5418	\N	{"id": "key_18a98f4511fb5418", "number": 4, "name": "expired by date", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "pl1b", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["expires_at", "scopes"], "revealable": false, "expires_at": "2025-05-21T09:57:45.608915Z", "inactivity_days": null, "created_at": "2025-05-20T09:57:45.608915Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-05-20T09:57:45.608915Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
16	2025-05-20 09:57:45.62395+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_93b3d4e13e158a01	\N	{"id": "key_93b3d4e13e158a01", "number": 5, "name": "expired by inactivity", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "pgLN", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["inactivity_days", "scopes"], "revealable": false, "expires_at": null, "inactivity_days": 7, "created_at": "2025-05-20T09:57:45.623950Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-05-20T09:57:45.623950Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
17	2025-05-20 09:57:45.63892+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_4e6d69aa0b5e8eae	\N	{"id": "key_4e6d69aa0b5e8eae", "number": 6, "name": "overlap ended", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "7noX", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-20T09:57:45.638920Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-05-20T09:57:45.638920Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
18	2025-05-20 09:57:45.65266+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.rotate	key_4e6d69aa0b5e8eae	{"last4": "7noX", "rotated_at": "2025-05-20T09:57:45.638920Z", "overlap_ends_at": null, "overlap": null}	{"last4": "sqa4", "rotated_at": "2025-05-20T09:57:45.652660Z", "overlap_ends_at": "2025-05-20T10:57:45.652660Z", "overlap": 3600.0}
19	2025-05-20 09:57:45.676926+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.import	key_b714a94a8b07cfe0	\N	{"expires_at": null, "name": "imported by SHA-256 long ago", "owner_id": "user_a28662f106d61472", "project_id": null, "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}}
20	2025-05-20 09:57:45.697296+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_e90c613bb16cc785	\N	{"id": "key_e90c613bb16cc785", "number": 8, "name": "moved to the new master secret", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "bQSC", "scopes": ["chat"], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-20T09:57:45.697296Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-05-20T09:57:45.697296Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
21	2025-05-21 09:57:46.9687+00	\N	system	\N	\N	signing_key.create	f42c334f68ac28b1	\N	{"algorithm": "EdDSA", "wait_seconds": 0}
22	2025-05-21 09:57:47.141681+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_a3fb5b488cbd2a1b	\N	{"id": "key_a3fb5b488cbd2a1b", "number": 9, "name": "copy kept under the previous master secret", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "NYu7", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": true, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-21T09:57:47.141681Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-05-21T09:57:47.141681Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
23	2025-05-21 09:57:47.195587+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.reveal	key_a3fb5b488cbd2a1b	\N	\N
24	2025-11-16 07:57:48.846835+00	\N	system	\N	\N	master_secret.change	settings	{"fingerprint": "73d835ffc25a8674"}	{"fingerprint": "fc4688745347d76b"}
25	2025-11-16 07:57:48.846835+00	\N	system	\N	\N	signing_key.create	342da7a52931c59b	\N	{"algorithm": "ES256", "wait_seconds": 0}
26	2025-11-16 07:57:49.016196+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_ee853df467746921	\N	{"id": "key_ee853df467746921", "number": 10, "name": "copy kept under the present master secret", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "XTr1", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": true, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T07:57:49.016196Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T07:57:49.016196Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
27	2025-11-16 07:57:49.053882+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.reveal	key_ee853df467746921	\N	\N
28	2025-11-16 07:57:49.065527+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	signing_key.create	3e5020bbb3491b80	\N	{"algorithm": "ES256", "wait_seconds": 0}
29	2025-11-16 09:57:50.861273+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_ee631d074cb0c728	\N	{"id": "key_ee631d074cb0c728", "number": 11, "name": "plain", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "R8Dj", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {"team": "B\\u00fcro \\u691c\\u7d22 \\ud83d\\udd11", "cost": 1.5, "tags": ["a", null, true], "more": {"n": 1}}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:50.861273Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:50.861273Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
30	2025-11-16 09:57:50.917263+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_b11fbbfda566abb4	\N	{"id": "key_b11fbbfda566abb4", "number": 12, "name": "test", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "test", "status": "active", "status_reason": null, "prefix": "gw_test_", "last4": "P2jm", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:50.917263Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:50.917263Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
31	2025-11-16 09:57:50.953324+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_726c40efe0688456	\N	{"id": "key_726c40efe0688456", "number": 13, "name": "staging", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "staging", "status": "active", "status_reason": null, "prefix": "gw_staging_", "last4": "9YTn", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:50.953324Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:50.953324Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
32	2025-11-16 09:57:50.971516+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_88cc48cc7c86a2ac	\N	{"id": "key_88cc48cc7c86a2ac", "number": 14, "name": "dev", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "dev", "status": "active", "status_reason": null, "prefix": "gw_dev_", "last4": "0ith", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:50.971516Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:50.971516Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
33	2025-11-16 09:57:50.985624+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_2f9d95558a16259c	\N	{"id": "key_2f9d95558a16259c", "number": 15, "name": "scopes, models and dates", "owner": "developer", "owner_id": "user_91cfd7464d651834", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "O8bu", "scopes": ["write:chat", "read:models"], "models": ["qwen-*"], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["expires_at", "inactivity_days", "models", "scopes"], "revealable": false, "expires_at": "2085-11-01T09:57:50.985624Z", "inactivity_days": 36500, "created_at": "2025-11-16T09:57:50.985624Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:50.985624Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
34	2025-11-16 09:57:50.999243+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_55e3cc22d307c4af	\N	{"id": "key_55e3cc22d307c4af", "number": 16, "name": "from this address", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "QD0p", "scopes": [], "models": [], "ip_allowlist": ["127.0.0.1", "2001:db8::/32"], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["ip_allowlist", "scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:50.999243Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:50.999243Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
35	2025-11-16 09:57:51.013904+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_43c6d6c007a42e3d	\N	{"id": "key_43c6d6c007a42e3d", "number": 17, "name": "from other addresses", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Npnt", "scopes": [], "models": [], "ip_allowlist": ["192.0.2.0/24"], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["ip_allowlist", "scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.013904Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.013904Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
36	2025-11-16 09:57:51.030736+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_38cfbcade848bc96	\N	{"id": "key_38cfbcade848bc96", "number": 18, "name": "no referrer", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "TGve", "scopes": [], "models": [], "ip_allowlist": [], "referrers": ["*.example.com"], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["referrers", "scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.030736Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.030736Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
37	2025-11-16 09:57:51.044209+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_80faef014c6a5287	\N	{"id": "key_80faef014c6a5287", "number": 19, "name": "search", "owner": "developer", "owner_id": "user_91cfd7464d651834", "owner_email": "developer@example.com", "project": "search", "project_id": "project_83fbb7dc24b6de37", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "WRKG", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.044209Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.044209Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
39	2025-11-16 09:57:51.093514+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_a0843efd11902b07	\N	{"id": "key_a0843efd11902b07", "number": 21, "name": "privileged", "owner": "ci", "owner_id": "user_ef281d90dc218b0d", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "ewEn", "scopes": ["operator"], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.093514Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.093514Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
61	2025-11-16 09:57:51.54812+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	user.create	user_c4443c2fbe89b44f	\N	{"id": "user_c4443c2fbe89b44f", "username": "retired-job", "email": null, "kind": "service", "disabled": false, "has_password": false, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-16T09:57:51.548120Z"}
38	2025-11-16 09:57:51.06814+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_3c6af71fbb2e1d3d	\N	{"id": "key_3c6af71fbb2e1d3d", "number": 20, "name": "support", "owner": "developer", "owner_id": "user_91cfd7464d651834", "owner_email": "developer@example.com", "project": "support", "project_id": "project_9421abec25922e7a", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "hS4h", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.068140Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.068140Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
43	2025-11-16 09:57:51.164912+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_3239c9b8ff348161	\N	{"id": "key_3239c9b8ff348161", "number": 25, "name": "tokens_per_minute", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Kpsp", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {"tokens_per_minute": 1}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.164912Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.164912Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
44	2025-11-16 09:57:51.190538+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_6ceaf174695649a4	\N	{"id": "key_6ceaf174695649a4", "number": 26, "name": "tokens_per_month spent", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "cGWh", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {"tokens_per_month": 1}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.190538Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.190538Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
45	2025-11-16 09:57:51.217432+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	user.create	user_cf438593a3e4a814	\N	{"id": "user_cf438593a3e4a814", "username": "batch", "email": null, "kind": "service", "disabled": false, "has_password": false, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": ["chat"], "models": ["qwen-7b"], "ip_allowlist": ["127.0.0.0/8"], "limits": {"requests_per_month": 2}, "created_at": "2025-11-16T09:57:51.217432Z"}
46	2025-11-16 09:57:51.238738+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_1ccc37fe1497f1f0	\N	{"id": "key_1ccc37fe1497f1f0", "number": 27, "name": "bound by its owner", "owner": "batch", "owner_id": "user_cf438593a3e4a814", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "HpIe", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.238738Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.238738Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
54	2025-11-16 09:57:51.379012+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.delete	key_bf73058f3bfada98	{"id": "key_bf73058f3bfada98", "number": 31, "name": "deleted", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "t5AO", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.358740Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.358740Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
55	2025-11-16 09:57:51.408115+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_e3329f03c21a537a	\N	{"id": "key_e3329f03c21a537a", "number": 32, "name": "left its project", "owner": "contractor", "owner_id": "user_2b0ab366b25a5393", "owner_email": null, "project": "search", "project_id": "project_83fbb7dc24b6de37", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "0qlI", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.408115Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.408115Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
56	2025-11-16 09:57:51.432979+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	project.edit	project_83fbb7dc24b6de37	{"members": ["contractor", "developer"]}	{"members": ["developer"]}
57	2025-11-16 09:57:51.432979+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.expire	key_e3329f03c21a537a	{"status": "active", "status_reason": null}	{"status": "expired", "status_reason": "left_project"}
58	2025-11-16 09:57:51.485538+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_c631bfbd13611e85	\N	{"id": "key_c631bfbd13611e85", "number": 33, "name": "lost the permission", "owner": "contractor", "owner_id": "user_2b0ab366b25a5393", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "4buO", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.485538Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.485538Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
59	2025-11-16 09:57:51.51503+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	user.edit	user_2b0ab366b25a5393	{"roles": ["user"], "permissions": ["api_key/create", "api_key/create_global"]}	{"roles": [], "permissions": []}
60	2025-11-16 09:57:51.51503+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.expire	key_c631bfbd13611e85	{"status": "active", "status_reason": null}	{"status": "expired", "status_reason": "permission_lost"}
40	2025-11-16 09:57:51.107473+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_0045510e6ad37914	\N	{"id": "key_0045510e6ad37914", "number": 22, "name": "concurrent", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "k3tb", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {"concurrent": 2}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.107473Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.107473Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
41	2025-11-16 09:57:51.121577+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_20cbe8b026528835	\N	{"id": "key_20cbe8b026528835", "number": 23, "name": "requests_per_minute", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "rPs1", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {"requests_per_minute": 1}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.121577Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.121577Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
42	2025-11-16 09:57:51.13995+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_a5ba860c9e4950fc	\N	{"id": "key_a5ba860c9e4950fc", "number": 24, "name": "requests_per_month spent", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "7SK6", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {"requests_per_month": 1}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.139950Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.139950Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
47	2025-11-16 09:57:51.264224+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_05d78fd38fc23e27	\N	{"id": "key_05d78fd38fc23e27", "number": 28, "name": "disabled", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Lz6y", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.264224Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.264224Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
48	2025-11-16 09:57:51.276897+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.disable	key_05d78fd38fc23e27	{"status": "active", "status_reason": null}	{"status": "disabled", "status_reason": "disabled_by_admin"}
49	2025-11-16 09:57:51.296033+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_bc35528eca96cb12	\N	{"id": "key_bc35528eca96cb12", "number": 29, "name": "revoked", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "UErt", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.296033Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.296033Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
50	2025-11-16 09:57:51.3091+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.revoke	key_bc35528eca96cb12	{"status": "active"}	{"status": "revoked"}
51	2025-11-16 09:57:51.329056+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_9ac0734f819ebf20	\N	{"id": "key_9ac0734f819ebf20", "number": 30, "name": "leaked", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "2qd4", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.329056Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.329056Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
52	2025-11-16 09:57:51.341662+00	\N	holder	\N	127.0.0.1	key.revoke	key_9ac0734f819ebf20	{"status": "active", "status_reason": null}	{"status": "revoked", "status_reason": "leaked"}
53	2025-11-16 09:57:51.35874+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_bf73058f3bfada98	\N	{"id": "key_bf73058f3bfada98", "number": 31, "name": "deleted", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "t5AO", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.358740Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.358740Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
67	2025-11-16 09:57:51.764505+00	user_91cfd7464d651834	developer	\N	127.0.0.1	key.create	key_0989fd18aaed0cf2	\N	{"id": "key_0989fd18aaed0cf2", "number": 36, "name": "revoked parent", "owner": "developer", "owner_id": "user_91cfd7464d651834", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "clSM", "scopes": ["api_keys", "chat"], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.764505Z", "created_by": "user_91cfd7464d651834", "parent_id": null, "rotated_at": "2025-11-16T09:57:51.764505Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
62	2025-11-16 09:57:51.560097+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_f05d2f8638998daf	\N	{"id": "key_f05d2f8638998daf", "number": 34, "name": "owner disabled", "owner": "retired-job", "owner_id": "user_c4443c2fbe89b44f", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "OMiX", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.560097Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.560097Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
63	2025-11-16 09:57:51.571143+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	user.edit	user_c4443c2fbe89b44f	{"disabled": false}	{"disabled": true}
64	2025-11-16 09:57:51.720622+00	user_91cfd7464d651834	developer	\N	127.0.0.1	login.success	user_91cfd7464d651834	\N	\N
65	2025-11-16 09:57:51.731973+00	user_91cfd7464d651834	developer	\N	127.0.0.1	key.create	key_c4c35f867b17902d	\N	{"id": "key_c4c35f867b17902d", "number": 35, "name": "disabled by its owner", "owner": "developer", "owner_id": "user_91cfd7464d651834", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "vuXg", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.731973Z", "created_by": "user_91cfd7464d651834", "parent_id": null, "rotated_at": "2025-11-16T09:57:51.731973Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
66	2025-11-16 09:57:51.748266+00	user_91cfd7464d651834	developer	\N	127.0.0.1	key.disable	key_c4c35f867b17902d	{"status": "active", "status_reason": null}	{"status": "disabled", "status_reason": "disabled_by_owner"}
72	2025-11-16 09:57:51.832159+00	user_91cfd7464d651834	developer	key_877f3f08efe877d0	127.0.0.1	key.create	key_87b5c4cb1b5f390f	\N	{"id": "key_87b5c4cb1b5f390f", "number": 39, "name": "live parent's child", "owner": "developer", "owner_id": "user_91cfd7464d651834", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "ZezY", "scopes": ["chat"], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.832159Z", "created_by": "user_91cfd7464d651834", "parent_id": "key_877f3f08efe877d0", "rotated_at": "2025-11-16T09:57:51.832159Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
73	2025-11-16 09:57:51.848543+00	user_91cfd7464d651834	developer	\N	127.0.0.1	login.end	user_91cfd7464d651834	\N	\N
74	2025-11-16 09:57:51.855505+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_242864d16ebce90e	\N	{"id": "key_242864d16ebce90e", "number": 40, "name": "secret in its overlap", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "abWx", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.855505Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.855505Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
75	2025-11-16 09:57:51.868064+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.rotate	key_242864d16ebce90e	{"last4": "abWx", "rotated_at": "2025-11-16T09:57:51.855505Z", "overlap_ends_at": null, "overlap": null}	{"last4": "epUi", "rotated_at": "2025-11-16T09:57:51.868064Z", "overlap_ends_at": "2085-11-01T09:57:51.868064Z", "overlap": 1892160000.0}
76	2025-11-16 09:57:51.889556+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_080d6f6ad4a3d09c	\N	{"id": "key_080d6f6ad4a3d09c", "number": 41, "name": "secret rotated away", "owner": "default", "owner_id": "user_a28662f106d61472", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "UEbL", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.889556Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:51.889556Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
77	2025-11-16 09:57:51.900939+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.rotate	key_080d6f6ad4a3d09c	{"last4": "UEbL", "rotated_at": "2025-11-16T09:57:51.889556Z"}	{"last4": "cxbP", "rotated_at": "2025-11-16T09:57:51.900939Z"}
78	2025-11-16 09:57:51.957188+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.import	key_2fffcc41aeb4a006	\N	{"expires_at": null, "name": "imported by secret, unused", "owner_id": "user_a28662f106d61472", "project_id": null, "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}}
87	2025-11-16 09:57:52.327252+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_82bc0c3ead929eb8	\N	{"id": "key_82bc0c3ead929eb8", "number": 47, "name": "MCP key", "owner": "mcp@example.com", "owner_id": "user_3aa555cf1a7f810b", "owner_email": "mcp@example.com", "project": "tools", "project_id": "project_994bddc60a40a0c9", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_", "last4": "pjh9", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:52.327252Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:52.327252Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
88	2025-11-16 09:57:52.582537+00	user_e4b18a6353d6c980	scripts	\N	127.0.0.1	login.success	user_e4b18a6353d6c980	\N	\N
89	2025-11-16 09:57:52.592161+00	user_e4b18a6353d6c980	scripts	\N	127.0.0.1	key.create	key_1160f5c8b0ecb44f	\N	{"id": "key_1160f5c8b0ecb44f", "number": 48, "name": "langgraph", "owner": "scripts", "owner_id": "user_e4b18a6353d6c980", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "ak_live_", "last4": "w4qw", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "revealable": false, "expires_at": "2125-10-23T09:57:52.592161Z", "inactivity_days": null, "created_at": "2025-11-16T09:57:52.592161Z", "created_by": "user_e4b18a6353d6c980", "parent_id": null, "rotated_at": "2025-11-16T09:57:52.592161Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
68	2025-11-16 09:57:51.77954+00	user_91cfd7464d651834	developer	key_0989fd18aaed0cf2	127.0.0.1	key.create	key_6cb95ee575da2f9f	\N	{"id": "key_6cb95ee575da2f9f", "number": 37, "name": "revoked parent's child", "owner": "developer", "owner_id": "user_91cfd7464d651834", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "RFjx", "scopes": ["chat"], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.779540Z", "created_by": "user_91cfd7464d651834", "parent_id": "key_0989fd18aaed0cf2", "rotated_at": "2025-11-16T09:57:51.779540Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
69	2025-11-16 09:57:51.793565+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.revoke	key_6cb95ee575da2f9f	{"status": "active", "status_reason": null}	{"status": "revoked", "status_reason": "ancestor_revoked"}
70	2025-11-16 09:57:51.793565+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.revoke	key_0989fd18aaed0cf2	{"status": "active"}	{"status": "revoked"}
71	2025-11-16 09:57:51.815676+00	user_91cfd7464d651834	developer	\N	127.0.0.1	key.create	key_877f3f08efe877d0	\N	{"id": "key_877f3f08efe877d0", "number": 38, "name": "live parent", "owner": "developer", "owner_id": "user_91cfd7464d651834", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Qn1p", "scopes": ["api_keys", "chat"], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:51.815676Z", "created_by": "user_91cfd7464d651834", "parent_id": null, "rotated_at": "2025-11-16T09:57:51.815676Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
79	2025-11-16 09:57:51.979832+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.import	key_6a57cb2ccde37ad7	\N	{"expires_at": null, "name": "imported by secret, used", "owner_id": "user_a28662f106d61472", "project_id": null, "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}}
80	2025-11-16 09:57:52.005502+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.import	key_41f3e93260c2403c	\N	{"expires_at": null, "name": "imported by SHA-256, unused", "owner_id": "user_a28662f106d61472", "project_id": null, "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}}
81	2025-11-16 09:57:52.028355+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.import	key_efeaa74f0de885e0	\N	{"expires_at": null, "name": "imported by SHA-256, used", "owner_id": "user_a28662f106d61472", "project_id": null, "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}}
82	2025-11-16 09:57:52.20164+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	user.create	user_e4b18a6353d6c980	\N	{"id": "user_e4b18a6353d6c980", "username": "scripts", "email": null, "kind": "person", "disabled": false, "has_password": true, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-16T09:57:52.201640Z"}
83	2025-11-16 09:57:52.222236+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	key.create	key_41bfa3765549af96	\N	{"id": "key_41bfa3765549af96", "number": 46, "name": "h2ogpte", "owner": "scripts", "owner_id": "user_e4b18a6353d6c980", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "jHUX", "scopes": ["*"], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:52.222236Z", "created_by": "user_d2b36318790b5c95", "parent_id": "key_a6440370d771dadf", "rotated_at": "2025-11-16T09:57:52.222236Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
84	2025-11-16 09:57:52.241106+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	user.create	user_3aa555cf1a7f810b	\N	{"id": "user_3aa555cf1a7f810b", "username": "mcp@example.com", "email": "mcp@example.com", "kind": "person", "disabled": false, "has_password": false, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-16T09:57:52.241106Z"}
85	2025-11-16 09:57:52.26096+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	project.create	project_994bddc60a40a0c9	\N	{"id": "project_994bddc60a40a0c9", "name": "tools", "description": "", "created_at": "2025-11-16T09:57:52.260960Z", "members": []}
86	2025-11-16 09:57:52.283127+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	project.edit	project_994bddc60a40a0c9	{"members": []}	{"members": ["mcp@example.com"]}
94	2025-11-16 09:57:53.262159+00	user_0ab4f2490ec7533e	auditor	\N	127.0.0.1	login.success	user_0ab4f2490ec7533e	\N	\N
95	2025-11-16 09:57:53.50056+00	\N	developer	\N	127.0.0.1	login.failure	user_91cfd7464d651834	\N	\N
90	2025-11-16 09:57:52.609406+00	user_e4b18a6353d6c980	scripts	key_41bfa3765549af96	127.0.0.1	key.create	key_ac2fb1e31ba9c9a9	\N	{"id": "key_ac2fb1e31ba9c9a9", "number": 49, "name": "gatewayz", "owner": "scripts", "owner_id": "user_e4b18a6353d6c980", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "F754", "scopes": ["write:chat"], "models": [], "ip_allowlist": [], "referrers": [], "limits": {"requests_per_month": 1000}, "metadata": {"gatewayz_scope_permissions": {"written": {"write": ["chat"]}, "scopes": ["write:chat"]}}, "has_admin_rights": false, "set_by_admin": [], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:52.609406Z", "created_by": "user_e4b18a6353d6c980", "parent_id": "key_41bfa3765549af96", "rotated_at": "2025-11-16T09:57:52.609406Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
91	2025-11-16 09:57:52.663453+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	settings.edit	settings	{"max_key_lifetime": null, "self_service_limit": 5}	{"max_key_lifetime": "90d", "self_service_limit": 9}
92	2025-11-16 09:57:52.678908+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	signing_key.create	2d4cee4a8ede391e	\N	{"algorithm": "ES256", "wait_seconds": 0}
93	2025-11-16 09:57:52.877779+00	user_d2b36318790b5c95	admin	key_a6440370d771dadf	127.0.0.1	signing_key.create	5abefd62929cb0c3	\N	{"algorithm": "ES256", "wait_seconds": 1800}
\.


--
-- Data for Name: change_counter; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.change_counter (id, latest) FROM stdin;
1	77
\.


--
-- Data for Name: changes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.changes (number, kind, subject) FROM stdin;
1	created	key_96ada474b11a9bdb
2	signing_keys	e7ff92a74130eac3
3	created	key_a6440370d771dadf
4	owner	user_ef281d90dc218b0d
5	owner	user_91cfd7464d651834
6	owner	user_2b0ab366b25a5393
7	owner	user_91cfd7464d651834
8	owner	user_2b0ab366b25a5393
9	created	key_f6800c13968b9665
10	created	key_18a98f4511fb5418
11	created	key_93b3d4e13e158a01
12	created	key_4e6d69aa0b5e8eae
13	key	key_4e6d69aa0b5e8eae
14	created	key_b714a94a8b07cfe0
15	created	key_e90c613bb16cc785
16	signing_keys	f42c334f68ac28b1
17	created	key_a3fb5b488cbd2a1b
18	signing_keys	342da7a52931c59b
19	created	key_ee853df467746921
20	signing_keys	3e5020bbb3491b80
21	created	key_ee631d074cb0c728
22	created	key_b11fbbfda566abb4
23	created	key_726c40efe0688456
24	created	key_88cc48cc7c86a2ac
25	created	key_2f9d95558a16259c
26	created	key_55e3cc22d307c4af
27	created	key_43c6d6c007a42e3d
28	created	key_38cfbcade848bc96
29	created	key_80faef014c6a5287
30	created	key_3c6af71fbb2e1d3d
31	created	key_a0843efd11902b07
32	created	key_0045510e6ad37914
33	created	key_20cbe8b026528835
34	created	key_a5ba860c9e4950fc
35	created	key_3239c9b8ff348161
36	created	key_6ceaf174695649a4
37	created	key_1ccc37fe1497f1f0
38	created	key_05d78fd38fc23e27
39	key	key_05d78fd38fc23e27
40	created	key_bc35528eca96cb12
41	key	key_bc35528eca96cb12
42	created	key_9ac0734f819ebf20
43	key	key_9ac0734f819ebf20
44	created	key_bf73058f3bfada98
45	key	key_bf73058f3bfada98
46	created	key_e3329f03c21a537a
47	key	key_e3329f03c21a537a
48	owner	user_2b0ab366b25a5393
49	owner	user_91cfd7464d651834
50	created	key_c631bfbd13611e85
51	key	key_c631bfbd13611e85
52	owner	user_2b0ab366b25a5393
53	created	key_f05d2f8638998daf
54	owner	user_c4443c2fbe89b44f
55	created	key_c4c35f867b17902d
56	key	key_c4c35f867b17902d
57	created	key_0989fd18aaed0cf2
58	created	key_6cb95ee575da2f9f
59	key	key_6cb95ee575da2f9f
60	key	key_0989fd18aaed0cf2
61	created	key_877f3f08efe877d0
62	created	key_87b5c4cb1b5f390f
63	created	key_242864d16ebce90e
64	key	key_242864d16ebce90e
65	created	key_080d6f6ad4a3d09c
66	key	key_080d6f6ad4a3d09c
67	created	key_2fffcc41aeb4a006
68	created	key_6a57cb2ccde37ad7
69	created	key_41f3e93260c2403c
70	created	key_efeaa74f0de885e0
71	created	key_41bfa3765549af96
72	owner	user_3aa555cf1a7f810b
73	created	key_82bc0c3ead929eb8
74	created	key_1160f5c8b0ecb44f
75	created	key_ac2fb1e31ba9c9a9
76	signing_keys	2d4cee4a8ede391e
77	signing_keys	5abefd62929cb0c3
\.


--
-- Data for Name: gateways; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gateways (id, applied, lease_until) FROM stdin;
gateway_aa0f2ab388fcb7ca	77	1797847141.358371
\.


--
-- Data for Name: group_members; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.group_members (group_id, user_id) FROM stdin;
group_84b7f601a3158773	user_ef281d90dc218b0d
\.


--
-- Data for Name: group_roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.group_roles (group_id, role_id) FROM stdin;
group_84b7f601a3158773	role_ee5b1a7d16f1e49d
\.


--
-- Data for Name: groups; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.groups (id, name, description, created_at) FROM stdin;
group_84b7f601a3158773	platform	On call	2025-05-20 09:57:45.497751+00
\.


--
-- Data for Name: key_secrets; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.key_secrets (digest, key_id, hashed_with, imported_digest, encrypted_copy, created_at, expires_at) FROM stdin;
\\xdeb071608d84cbd2a63f42f42fd4c0b709ca29c23c7fcd63a3d3e951d69c4293	key_96ada474b11a9bdb	73d835ffc25a8674	\N	\N	2025-05-20 09:57:44.65511+00	\N
\\xa89dcedaf8fd71a66326f228200366b2ae007fc45014dbd7f6293e4d6a02096c	key_f6800c13968b9665	73d835ffc25a8674	\N	\N	2025-05-20 09:57:45.592932+00	\N
\\xfdced5b031db0656165a4d0fcbd842776ab597f39b2da561dbca8fd6a22cce89	key_18a98f4511fb5418	73d835ffc25a8674	\N	\N	2025-05-20 09:57:45.608915+00	\N
\\x5730bb3946130677bc523336ead23e56fbc663e71bbf0d1d47d79bd589115aee	key_93b3d4e13e158a01	73d835ffc25a8674	\N	\N	2025-05-20 09:57:45.62395+00	\N
\\xe04a984bb2266a7038c1ac37bb6f490c7ac18cf26851e999cf179290597d8a15	key_4e6d69aa0b5e8eae	73d835ffc25a8674	\N	\N	2025-05-20 09:57:45.63892+00	2025-05-20 10:57:45.65266+00
\\x8fc5c3e1f657231282bc05e8304a6481a8671bc8b11a147534fa89a34dd44cc4	key_4e6d69aa0b5e8eae	73d835ffc25a8674	\N	\N	2025-05-20 09:57:45.65266+00	\N
\\x5d5a7397368aa0256315bf0ef8b99a0b97dc01a35d17d3e223caa8ebf3f2d00e	key_b714a94a8b07cfe0	sha256:73d835ffc25a8674	\\x5d5a7397368aa0256315bf0ef8b99a0b97dc01a35d17d3e223caa8ebf3f2d00e	\N	2025-05-20 09:57:45.676926+00	\N
\\x57a73f62bf5d86e456817c4efdf44dd2f7b8066db7de0a98e756f21cc7d82970	key_a3fb5b488cbd2a1b	73d835ffc25a8674	\N	gAAAAABpGYP8rQT3_dXNCxE3fa2euUSEoCZSdxPDt6r6ra3SyqNCkNnhdC6hgVF4cq_AmxumZ36hYcHYexxQbhzzWQr4Vu2n2gNr8pfcj1IAmqNRGmcK1Md8egNTUbXet8YNsPGNdIbWUxkl_4TmzsF-dE2tOIVhfg==	2025-05-21 09:57:47.141681+00	\N
\\xdcaf2ef73be3e009e02d5cbc8ae5dc3dadff7ca8ecc22282ae2e5ee12d874026	key_e90c613bb16cc785	fc4688745347d76b	\N	\N	2025-05-20 09:57:45.697296+00	\N
\\x4419d1e44d83efae77bdd228e65721926bd5007bc503191143f05bec20f53cb9	key_a6440370d771dadf	fc4688745347d76b	\N	\N	2025-05-20 09:57:44.65511+00	\N
\\x4543a2858a4f407bfe9166babd380df1fbdaf37ed2ad6ab0438b73e1e4654dce	key_ee853df467746921	fc4688745347d76b	\N	gAAAAABpGYP989eK4F0bnxYbHPLl-In50K26Ylg4vmVkmVyVjr6klWdrLMHiICTWZCl1E1L6lsciTV0313BROlrO0FYQVceGRYGDHDqrXxRYlW7CWTVc5WUNRpUZSodbRDO9fm-BISAt4cNNX9WSPiw2TfE4WuEX5Q==	2025-11-16 07:57:49.016196+00	\N
\\x9de114c1864c6cda56a86f6af858e7a9d4e24cdb565fb5fc3eb7a21f83312770	key_ee631d074cb0c728	fc4688745347d76b	\N	\N	2025-11-16 09:57:50.861273+00	\N
\\x25911e099acf569c15fb7fe5a729363da5eac306896f58edabb39424dc5b6a0e	key_b11fbbfda566abb4	fc4688745347d76b	\N	\N	2025-11-16 09:57:50.917263+00	\N
\\xad4a18249db4f859d5f1869a1e77a47a3ef771109e099fbc7e67af02d58b1156	key_726c40efe0688456	fc4688745347d76b	\N	\N	2025-11-16 09:57:50.953324+00	\N
\\x64636b0c4a9e8d52ab35107eee0354491633f1b36dc17d67e3a6f1f17cc92f59	key_88cc48cc7c86a2ac	fc4688745347d76b	\N	\N	2025-11-16 09:57:50.971516+00	\N
\\xd8e58ae85274bb2e84744ae65eff6e3b593fdb87f6c17b3888663f47676a7159	key_2f9d95558a16259c	fc4688745347d76b	\N	\N	2025-11-16 09:57:50.985624+00	\N
\\x21516b62b19d14f5e483524907586497a57b73bfd38ae8867348e0b246ee2456	key_55e3cc22d307c4af	fc4688745347d76b	\N	\N	2025-11-16 09:57:50.999243+00	\N
\\x7f7533f0b8df8ce16f6f69c42de4b6ff812dcfa571bcfe15d8ddd7a3a5c7615e	key_43c6d6c007a42e3d	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.013904+00	\N
\\xc618a17251d2ddd214211a71dbb705275da4cc70e3d22578d5d69833acbc2416	key_38cfbcade848bc96	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.030736+00	\N
\\x272c1263fdfd0706c9ac098eb42d7b2c9922bdbd231857f7942d9805167c1f2b	key_80faef014c6a5287	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.044209+00	\N
\\x381572a22ccae99649bada2eaaf972f83560a343beabacaf414cf8384321bc2f	key_3c6af71fbb2e1d3d	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.06814+00	\N
\\x18e66387e25d41a13eaedc5004b85a2455866eabe822faa7c0653dc373c61249	key_a0843efd11902b07	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.093514+00	\N
\\x89dc0c67a3ac4e13a60e35c39ca8997824fd889c065a63951d5798c488a93d29	key_0045510e6ad37914	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.107473+00	\N
\\xae8e29b572e7064e7783903742989c7f1c276f3f7e7da69f61719fe84887ab66	key_20cbe8b026528835	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.121577+00	\N
\\x93c90ce8e2d91cff4414ea6eb932f3515fbdb433eb14000b85bd16adc50be4be	key_a5ba860c9e4950fc	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.13995+00	\N
\\x4bcf57eceea5d3c965669c13c46f3342ff183fedacaf8af6ca322209553ebcd1	key_3239c9b8ff348161	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.164912+00	\N
\\xa536849cdc20b41330f761f056976952686d9bf1c508a91e8054cc13c2e8c8ba	key_6ceaf174695649a4	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.190538+00	\N
\\x8fd64053e3a36575346938b1fbfc8c07fd2af839e6f79b1145ab1d1b84e565f3	key_1ccc37fe1497f1f0	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.238738+00	\N
\\xfa2e6e5514d18157144dae825ebcbac938f6323c953178c779d523873af03303	key_05d78fd38fc23e27	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.264224+00	\N
\\x1d8bb6a35954139a07d8d1ebeb08624472aa350cdd4513a71ace3ee39b1842d5	key_bc35528eca96cb12	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.296033+00	\N
\\xec4cc58c3768b3dc2a1167c736c33fc346cb207b4f23f35eac664ec8250bd370	key_9ac0734f819ebf20	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.329056+00	\N
\\xe8edd4ad2b0d9b1b217a1cb97aced6b8abfb620442f5808d36df06a89afb1d97	key_e3329f03c21a537a	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.408115+00	\N
\\xae1f338a5076d5012974daa7344c60d8c1989e6cd366edf2163406096243305e	key_c631bfbd13611e85	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.485538+00	\N
\\xc34badcafc132162c6a05199514168065255f0427c178f47e81b01cc9547d9e7	key_f05d2f8638998daf	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.560097+00	\N
\\x7423aa1c09c6511ad882f1f792d8f8119be1ed069a6fb5d658fc35a2b2e1f09d	key_c4c35f867b17902d	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.731973+00	\N
\\x3fab31c32a02462087578291b53d4927e13a651c53958601f0c3cb25fafa308c	key_0989fd18aaed0cf2	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.764505+00	\N
\\x1c9722ce24325cd82f1bc2f046a8480c34fd6836e0333f24f16a340c6db49a57	key_6cb95ee575da2f9f	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.77954+00	\N
\\x496600458d8c31cef81e5b422016e62c10466ee9dc0854aa6f8535cc9a761371	key_877f3f08efe877d0	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.815676+00	\N
\\x79049097ac37178915ee01648320c0f3dda7b89dc1f71fb2bfa08135aca30d28	key_87b5c4cb1b5f390f	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.832159+00	\N
\\x3f35b1cd454c6cb8cecc8df4c8c38fac4a8ba7a71ed62dbf5de745d69f735a1b	key_242864d16ebce90e	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.855505+00	2085-11-01 09:57:51.868064+00
\\x14d1430ffddbe9f298a727ef06030b5d09397af2458ed63a98b76c3022683e3f	key_242864d16ebce90e	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.868064+00	\N
\\x303498711e2b53203b66466b4d4d88efacfa87c04a4883a2a536f9200ad32585	key_080d6f6ad4a3d09c	fc4688745347d76b	\N	\N	2025-11-16 09:57:51.900939+00	\N
\\xdbdfb6a736101a4a0e53fbcff824679a2d772f82b3d2d01f0bfb2c5d97653a41	key_2fffcc41aeb4a006	fc4688745347d76b	\\x8b8c826480441ea4611f98603fd5ccebc613965f22808bdea584ff93466a6cd1	\N	2025-11-16 09:57:51.957188+00	\N
\\xbcaf271a7c7ca1e2409d4e67ec5ebc6811f38d127eafdbeed4f73c7c83607e86	key_6a57cb2ccde37ad7	fc4688745347d76b	\\x7d48473b5400d3c9d013d0e1e10417166dc0093dcc4e1abd7383c154057f73f1	\N	2025-11-16 09:57:51.979832+00	\N
\\x7c25ab92f89ae6be862295c497c83578f9226a6e567edc348e8e5943dbc7ee9e	key_41f3e93260c2403c	sha256:fc4688745347d76b	\\x7c25ab92f89ae6be862295c497c83578f9226a6e567edc348e8e5943dbc7ee9e	\N	2025-11-16 09:57:52.005502+00	\N
\\x0a14b5a4bab5524ea903da5e8a3d70cdf05deb0b4bc2c7fa5d9ac3c65493a9f4	key_efeaa74f0de885e0	fc4688745347d76b	\\x73fe575b0679923fe9b90dfafdc6cf3dc806cb4a550d12ff30ab176d5f3f78de	\N	2025-11-16 09:57:52.028355+00	\N
\\x8b76949e0bda24640b597cca66ed6ba8b4762ef4d1bfebfedf98a872e38e0695	key_41bfa3765549af96	fc4688745347d76b	\N	\N	2025-11-16 09:57:52.222236+00	\N
\\xd40dad368e286fb736b37421eea772efba0265f3a400ba40ee5c16a7796dea89	key_82bc0c3ead929eb8	fc4688745347d76b	\N	\N	2025-11-16 09:57:52.327252+00	\N
\\xacd705d3a64bbc2d49b16442a7d6cc810f4e862b45d9628a9511a84f54cc455a	key_1160f5c8b0ecb44f	fc4688745347d76b	\N	\N	2025-11-16 09:57:52.592161+00	\N
\\xf534790a5e3cbf01ab51fab901329bace2cfacad611848b44a1a95fe90cfe7ee	key_ac2fb1e31ba9c9a9	fc4688745347d76b	\N	\N	2025-11-16 09:57:52.609406+00	\N
\.


--
-- Data for Name: keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.keys (number, id, name, owner_id, project_id, environment, status, status_reason, prefix, last4, scopes, models, ip_allowlist, limits, referrers, metadata, admin_bounds, expires_at, inactivity_days, active_at, rotated_at, created_at, created_by, parent_id, last_used_at, total_calls) FROM stdin;
1	key_96ada474b11a9bdb	First client key	user_a28662f106d61472	\N	live	active	\N	gw_live_	vJ2t	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1747735064.6551104	2025-05-20 09:57:44.65511+00	2025-05-20 09:57:44.65511+00	system	\N	\N	0
3	key_f6800c13968b9665	unused since the master secret changed	user_a28662f106d61472	\N	live	active	\N	gw_live_	3yQc	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1747735065.592932	2025-05-20 09:57:45.592932+00	2025-05-20 09:57:45.592932+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
4	key_18a98f4511fb5418	expired by date	user_a28662f106d61472	\N	live	active	\N	gw_live_	pl1b	[]	[]	[]	{}	[]	{}	{"scopes": [], "expires_at": 1747821465.6089149}	2025-05-21 09:57:45.608915+00	\N	1747735065.6089149	2025-05-20 09:57:45.608915+00	2025-05-20 09:57:45.608915+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
5	key_93b3d4e13e158a01	expired by inactivity	user_a28662f106d61472	\N	live	active	\N	gw_live_	pgLN	[]	[]	[]	{}	[]	{}	{"scopes": [], "inactivity_days": 7}	\N	7	1747735065.6239498	2025-05-20 09:57:45.62395+00	2025-05-20 09:57:45.62395+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
6	key_4e6d69aa0b5e8eae	overlap ended	user_a28662f106d61472	\N	live	active	\N	gw_live_	sqa4	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1747735065.6389203	2025-05-20 09:57:45.65266+00	2025-05-20 09:57:45.63892+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
7	key_b714a94a8b07cfe0	imported by SHA-256 long ago	user_a28662f106d61472	\N	live	active	\N			[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1747735065.6769257	2025-05-20 09:57:45.676926+00	2025-05-20 09:57:45.676926+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
23	key_20cbe8b026528835	requests_per_minute	user_a28662f106d61472	\N	live	active	\N	gw_live_	rPs1	[]	[]	[]	{"requests_per_minute": 1}	[]	{}	{"scopes": [], "limits": {"requests_per_minute": 1}}	\N	\N	1763287071.1215768	2025-11-16 09:57:51.121577+00	2025-11-16 09:57:51.121577+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
9	key_a3fb5b488cbd2a1b	copy kept under the previous master secret	user_a28662f106d61472	\N	live	active	\N	gw_live_	NYu7	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1747821467.141681	2025-05-21 09:57:47.141681+00	2025-05-21 09:57:47.141681+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
25	key_3239c9b8ff348161	tokens_per_minute	user_a28662f106d61472	\N	live	active	\N	gw_live_	Kpsp	[]	[]	[]	{"tokens_per_minute": 1}	[]	{}	{"scopes": [], "limits": {"tokens_per_minute": 1}}	\N	\N	1763287071.1649122	2025-11-16 09:57:51.164912+00	2025-11-16 09:57:51.164912+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
10	key_ee853df467746921	copy kept under the present master secret	user_a28662f106d61472	\N	live	active	\N	gw_live_	XTr1	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763279869.0161963	2025-11-16 07:57:49.016196+00	2025-11-16 07:57:49.016196+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
8	key_e90c613bb16cc785	moved to the new master secret	user_a28662f106d61472	\N	live	active	\N	gw_live_	bQSC	["chat"]	[]	[]	{}	[]	{}	{"scopes": ["chat"]}	\N	\N	1763279868.9779077	2025-05-20 09:57:45.697296+00	2025-05-20 09:57:45.697296+00	user_d2b36318790b5c95	key_a6440370d771dadf	2025-11-16 07:57:48.977908+00	2
2	key_a6440370d771dadf	Admin key from the settings	user_d2b36318790b5c95	\N	live	active	\N	gw_live_	klmn	["*"]	[]	[]	{}	[]	{}	{"scopes": ["*"]}	\N	\N	1763287070.8295748	2025-05-20 09:57:44.65511+00	2025-05-20 09:57:44.65511+00	system	\N	2025-11-16 09:57:50.829575+00	0
12	key_b11fbbfda566abb4	test	user_a28662f106d61472	\N	test	active	\N	gw_test_	P2jm	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287070.917263	2025-11-16 09:57:50.917263+00	2025-11-16 09:57:50.917263+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
13	key_726c40efe0688456	staging	user_a28662f106d61472	\N	staging	active	\N	gw_staging_	9YTn	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287070.953324	2025-11-16 09:57:50.953324+00	2025-11-16 09:57:50.953324+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
14	key_88cc48cc7c86a2ac	dev	user_a28662f106d61472	\N	dev	active	\N	gw_dev_	0ith	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287070.9715157	2025-11-16 09:57:50.971516+00	2025-11-16 09:57:50.971516+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
15	key_2f9d95558a16259c	scopes, models and dates	user_91cfd7464d651834	\N	live	active	\N	gw_live_	O8bu	["write:chat", "read:models"]	["qwen-*"]	[]	{}	[]	{}	{"scopes": ["write:chat", "read:models"], "models": ["qwen-*"], "expires_at": 3655447070.985624, "inactivity_days": 36500}	2085-11-01 09:57:50.985624+00	36500	1763287070.9856238	2025-11-16 09:57:50.985624+00	2025-11-16 09:57:50.985624+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
16	key_55e3cc22d307c4af	from this address	user_a28662f106d61472	\N	live	active	\N	gw_live_	QD0p	[]	[]	["127.0.0.1", "2001:db8::/32"]	{}	[]	{}	{"scopes": [], "ip_allowlist": ["127.0.0.1", "2001:db8::/32"]}	\N	\N	1763287070.9992433	2025-11-16 09:57:50.999243+00	2025-11-16 09:57:50.999243+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
17	key_43c6d6c007a42e3d	from other addresses	user_a28662f106d61472	\N	live	active	\N	gw_live_	Npnt	[]	[]	["192.0.2.0/24"]	{}	[]	{}	{"scopes": [], "ip_allowlist": ["192.0.2.0/24"]}	\N	\N	1763287071.0139043	2025-11-16 09:57:51.013904+00	2025-11-16 09:57:51.013904+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
18	key_38cfbcade848bc96	no referrer	user_a28662f106d61472	\N	live	active	\N	gw_live_	TGve	[]	[]	[]	{}	["*.example.com"]	{}	{"scopes": [], "referrers": ["*.example.com"]}	\N	\N	1763287071.030736	2025-11-16 09:57:51.030736+00	2025-11-16 09:57:51.030736+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
21	key_a0843efd11902b07	privileged	user_ef281d90dc218b0d	\N	live	active	\N	gw_live_	ewEn	["operator"]	[]	[]	{}	[]	{}	{"scopes": ["operator"]}	\N	\N	1763287071.0935137	2025-11-16 09:57:51.093514+00	2025-11-16 09:57:51.093514+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
22	key_0045510e6ad37914	concurrent	user_a28662f106d61472	\N	live	active	\N	gw_live_	k3tb	[]	[]	[]	{"concurrent": 2}	[]	{}	{"scopes": [], "limits": {"concurrent": 2}}	\N	\N	1763287071.1074727	2025-11-16 09:57:51.107473+00	2025-11-16 09:57:51.107473+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
28	key_05d78fd38fc23e27	disabled	user_a28662f106d61472	\N	live	disabled	disabled_by_admin	gw_live_	Lz6y	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.2642243	2025-11-16 09:57:51.264224+00	2025-11-16 09:57:51.264224+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
27	key_1ccc37fe1497f1f0	bound by its owner	user_cf438593a3e4a814	\N	live	active	\N	gw_live_	HpIe	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.2492273	2025-11-16 09:57:51.238738+00	2025-11-16 09:57:51.238738+00	user_d2b36318790b5c95	key_a6440370d771dadf	2025-11-16 09:57:51.249227+00	1
29	key_bc35528eca96cb12	revoked	user_a28662f106d61472	\N	live	revoked	\N	gw_live_	UErt	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.2960327	2025-11-16 09:57:51.296033+00	2025-11-16 09:57:51.296033+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
30	key_9ac0734f819ebf20	leaked	user_a28662f106d61472	\N	live	revoked	leaked	gw_live_	2qd4	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.3290563	2025-11-16 09:57:51.329056+00	2025-11-16 09:57:51.329056+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
37	key_6cb95ee575da2f9f	revoked parent's child	user_91cfd7464d651834	\N	live	revoked	ancestor_revoked	gw_live_	RFjx	["chat"]	[]	[]	{}	[]	{}	{}	\N	\N	1763287071.77954	2025-11-16 09:57:51.77954+00	2025-11-16 09:57:51.77954+00	user_91cfd7464d651834	key_0989fd18aaed0cf2	\N	0
36	key_0989fd18aaed0cf2	revoked parent	user_91cfd7464d651834	\N	live	revoked	\N	gw_live_	clSM	["api_keys", "chat"]	[]	[]	{}	[]	{}	{}	\N	\N	1763287071.7645047	2025-11-16 09:57:51.764505+00	2025-11-16 09:57:51.764505+00	user_91cfd7464d651834	\N	\N	0
38	key_877f3f08efe877d0	live parent	user_91cfd7464d651834	\N	live	active	\N	gw_live_	Qn1p	["api_keys", "chat"]	[]	[]	{}	[]	{}	{}	\N	\N	1763287071.8156757	2025-11-16 09:57:51.815676+00	2025-11-16 09:57:51.815676+00	user_91cfd7464d651834	\N	\N	0
44	key_41f3e93260c2403c	imported by SHA-256, unused	user_a28662f106d61472	\N	live	active	\N			[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287072.0055025	2025-11-16 09:57:52.005502+00	2025-11-16 09:57:52.005502+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
46	key_41bfa3765549af96	h2ogpte	user_e4b18a6353d6c980	\N	live	active	\N	gw_live_	jHUX	["*"]	[]	[]	{}	[]	{}	{"scopes": ["*"]}	\N	\N	1763287072.2222357	2025-11-16 09:57:52.222236+00	2025-11-16 09:57:52.222236+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
20	key_3c6af71fbb2e1d3d	support	user_91cfd7464d651834	project_9421abec25922e7a	live	active	\N	gw_live_	hS4h	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.08148	2025-11-16 09:57:51.06814+00	2025-11-16 09:57:51.06814+00	user_d2b36318790b5c95	key_a6440370d771dadf	2025-11-16 09:57:51.08148+00	1
43	key_6a57cb2ccde37ad7	imported by secret, used	user_a28662f106d61472	\N	live	active	\N		ac6a	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.9951856	2025-11-16 09:57:51.979832+00	2025-11-16 09:57:51.979832+00	user_d2b36318790b5c95	key_a6440370d771dadf	2025-11-16 09:57:51.995186+00	1
26	key_6ceaf174695649a4	tokens_per_month spent	user_a28662f106d61472	\N	live	active	\N	gw_live_	cGWh	[]	[]	[]	{"tokens_per_month": 1}	[]	{}	{"scopes": [], "limits": {"tokens_per_month": 1}}	\N	\N	1763287071.2014441	2025-11-16 09:57:51.190538+00	2025-11-16 09:57:51.190538+00	user_d2b36318790b5c95	key_a6440370d771dadf	2025-11-16 09:57:51.201444+00	1
19	key_80faef014c6a5287	search	user_91cfd7464d651834	project_83fbb7dc24b6de37	live	active	\N	gw_live_	WRKG	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.0563297	2025-11-16 09:57:51.044209+00	2025-11-16 09:57:51.044209+00	user_d2b36318790b5c95	key_a6440370d771dadf	2025-11-16 09:57:51.05633+00	1
24	key_a5ba860c9e4950fc	requests_per_month spent	user_a28662f106d61472	\N	live	active	\N	gw_live_	7SK6	[]	[]	[]	{"requests_per_month": 1}	[]	{}	{"scopes": [], "limits": {"requests_per_month": 1}}	\N	\N	1763287071.1503758	2025-11-16 09:57:51.13995+00	2025-11-16 09:57:51.13995+00	user_d2b36318790b5c95	key_a6440370d771dadf	2025-11-16 09:57:51.150376+00	1
11	key_ee631d074cb0c728	plain	user_a28662f106d61472	\N	live	active	\N	gw_live_	R8Dj	[]	[]	[]	{}	[]	{"team": "B\\u00fcro \\u691c\\u7d22 \\ud83d\\udd11", "cost": 1.5, "tags": ["a", null, true], "more": {"n": 1}}	{"scopes": []}	\N	\N	1763287070.9075484	2025-11-16 09:57:50.861273+00	2025-11-16 09:57:50.861273+00	user_d2b36318790b5c95	key_a6440370d771dadf	2025-11-16 09:57:50.907548+00	2
45	key_efeaa74f0de885e0	imported by SHA-256, used	user_a28662f106d61472	\N	live	active	\N			[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287072.0434735	2025-11-16 09:57:52.028355+00	2025-11-16 09:57:52.028355+00	user_d2b36318790b5c95	key_a6440370d771dadf	2025-11-16 09:57:52.043473+00	1
32	key_e3329f03c21a537a	left its project	user_2b0ab366b25a5393	project_83fbb7dc24b6de37	live	expired	left_project	gw_live_	0qlI	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.408115	2025-11-16 09:57:51.408115+00	2025-11-16 09:57:51.408115+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
33	key_c631bfbd13611e85	lost the permission	user_2b0ab366b25a5393	\N	live	expired	permission_lost	gw_live_	4buO	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.485538	2025-11-16 09:57:51.485538+00	2025-11-16 09:57:51.485538+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
34	key_f05d2f8638998daf	owner disabled	user_c4443c2fbe89b44f	\N	live	active	\N	gw_live_	OMiX	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.5600967	2025-11-16 09:57:51.560097+00	2025-11-16 09:57:51.560097+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
35	key_c4c35f867b17902d	disabled by its owner	user_91cfd7464d651834	\N	live	disabled	disabled_by_owner	gw_live_	vuXg	[]	[]	[]	{}	[]	{}	{}	\N	\N	1763287071.7319727	2025-11-16 09:57:51.731973+00	2025-11-16 09:57:51.731973+00	user_91cfd7464d651834	\N	\N	0
39	key_87b5c4cb1b5f390f	live parent's child	user_91cfd7464d651834	\N	live	active	\N	gw_live_	ZezY	["chat"]	[]	[]	{}	[]	{}	{}	\N	\N	1763287071.832159	2025-11-16 09:57:51.832159+00	2025-11-16 09:57:51.832159+00	user_91cfd7464d651834	key_877f3f08efe877d0	\N	0
40	key_242864d16ebce90e	secret in its overlap	user_a28662f106d61472	\N	live	active	\N	gw_live_	epUi	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.855505	2025-11-16 09:57:51.868064+00	2025-11-16 09:57:51.855505+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
41	key_080d6f6ad4a3d09c	secret rotated away	user_a28662f106d61472	\N	live	active	\N	gw_live_	cxbP	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.8895562	2025-11-16 09:57:51.900939+00	2025-11-16 09:57:51.889556+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
42	key_2fffcc41aeb4a006	imported by secret, unused	user_a28662f106d61472	\N	live	active	\N		eeb9	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287071.957188	2025-11-16 09:57:51.957188+00	2025-11-16 09:57:51.957188+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
47	key_82bc0c3ead929eb8	MCP key	user_3aa555cf1a7f810b	project_994bddc60a40a0c9	live	active	\N	gw_	pjh9	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287072.3272521	2025-11-16 09:57:52.327252+00	2025-11-16 09:57:52.327252+00	user_d2b36318790b5c95	key_a6440370d771dadf	\N	0
48	key_1160f5c8b0ecb44f	langgraph	user_e4b18a6353d6c980	\N	live	active	\N	ak_live_	w4qw	[]	[]	[]	{}	[]	{}	{}	2125-10-23 09:57:52.592161+00	\N	1763287072.5921607	2025-11-16 09:57:52.592161+00	2025-11-16 09:57:52.592161+00	user_e4b18a6353d6c980	\N	\N	0
49	key_ac2fb1e31ba9c9a9	gatewayz	user_e4b18a6353d6c980	\N	live	active	\N	gw_live_	F754	["write:chat"]	[]	[]	{"requests_per_month": 1000}	[]	{"gatewayz_scope_permissions": {"written": {"write": ["chat"]}, "scopes": ["write:chat"]}}	{}	\N	\N	1763287072.6094055	2025-11-16 09:57:52.609406+00	2025-11-16 09:57:52.609406+00	user_e4b18a6353d6c980	key_41bfa3765549af96	\N	0
\.


--
-- Data for Name: keyturn_version; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.keyturn_version (version_num) FROM stdin;
0001
\.


--
-- Data for Name: login_attempts; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.login_attempts (subject, attempts, since) FROM stdin;
user_e4b18a6353d6c980	0	2025-11-16 09:57:52.357646+00
user_0ab4f2490ec7533e	0	2025-11-16 09:57:53.022151+00
user_91cfd7464d651834 127.0.0.1	1	2025-11-16 09:57:53.273355+00
127.0.0.1	1	2025-11-16 09:57:51.59448+00
user_91cfd7464d651834	1	2025-11-16 09:57:51.59448+00
\.


--
-- Data for Name: logins; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.logins (id, user_id, expires_at) FROM stdin;
KvRfnbXABnSS8DNbtWsziVkPoYnCflD5	user_e4b18a6353d6c980	2025-11-16 17:57:52.582537+00
ZpytEBYlbOObux0ltZLazZdoCERmM2Hp	user_0ab4f2490ec7533e	2025-11-16 17:57:53.262159+00
\.


--
-- Data for Name: project_members; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.project_members (project_id, user_id) FROM stdin;
project_9421abec25922e7a	user_91cfd7464d651834
project_9421abec25922e7a	user_2b0ab366b25a5393
project_83fbb7dc24b6de37	user_91cfd7464d651834
project_994bddc60a40a0c9	user_3aa555cf1a7f810b
\.


--
-- Data for Name: projects; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.projects (id, name, description, created_at) FROM stdin;
project_83fbb7dc24b6de37	search	search	2025-05-20 09:57:45.535438+00
project_9421abec25922e7a	support	support	2025-05-20 09:57:45.568132+00
project_994bddc60a40a0c9	tools		2025-11-16 09:57:52.26096+00
\.


--
-- Data for Name: role_permissions; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.role_permissions (role_id, permission) FROM stdin;
role_a7e683e5ca759921	api_key/create_global
role_a7e683e5ca759921	upstream/operator
role_a7e683e5ca759921	admin/read
role_a7e683e5ca759921	upstream/stored
role_a7e683e5ca759921	api_key/create
role_a7e683e5ca759921	upstream/manage
role_a7e683e5ca759921	admin
role_d4ee51e56d12fdd1	api_key/create_global
role_d4ee51e56d12fdd1	api_key/create
role_dca1cbd6889321b5	api_key/create_global
role_dca1cbd6889321b5	api_key/create
role_8dd61363db3ba76b	admin/read
role_ee5b1a7d16f1e49d	api_key/create_global
role_ee5b1a7d16f1e49d	upstream/operator
role_ee5b1a7d16f1e49d	api_key/create
\.


--
-- Data for Name: roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.roles (id, name, description, created_at, builtin) FROM stdin;
role_a7e683e5ca759921	admin	Full control	2025-05-20 09:57:44.65511+00	t
role_d4ee51e56d12fdd1	default	Held by the default owner	2025-05-20 09:57:44.65511+00	t
role_dca1cbd6889321b5	user	Manages their own keys	2025-05-20 09:57:44.65511+00	t
role_8dd61363db3ba76b	viewer	Reads everything, changes nothing	2025-05-20 09:57:44.65511+00	t
role_ee5b1a7d16f1e49d	operators	Läuft die GPUs 🔧	2025-05-20 09:57:45.138548+00	f
\.


--
-- Data for Name: settings; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.settings (name, value) FROM stdin;
usage_rolled_up_until	1747785600.0
policy	{"max_key_lifetime": 7776000.0, "self_service_limit": 9}
installation	{"id": "W2AVKeEW", "fingerprint": "fc4688745347d76b"}
admin_keys_seen	["1390ac0429b352c1d35f098e912bef875f1752d932f744a5fe33a7d97ee28ad2", "4419d1e44d83efae77bdd228e65721926bd5007bc503191143f05bec20f53cb9"]
\.


--
-- Data for Name: signing_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.signing_keys (kid, algorithm, encrypted_pem, created_at, signs_from, retires_at) FROM stdin;
e7ff92a74130eac3	RS256	gAAAAABpGYP8yPM9qtdU0WPEEatxmSnTcqJkqx0f5Suc4xOqbCj0gJgrwfnNKg9h5nFhwhFhEKMKtHawfr6OJizrl11nXbV86NvrXLuN6iESLkNtfYtHM8BUdY-Xk94GTNvmcNfmKiP-0udGUoU_JAts-KXhokvy4a7Lcm3yVeyGuPpkbn9O1KJq0m3ppFeIP_F8pGkfCkxprUx2-Tmwh4GS_8pFnxaDPeWPUgtXErljA936Zt4xlOMwQfgOmV0X77XVNtGgAtPn05D3ysu7jwrEeRGCFmzu-7JgaWW-J_Q8PhSbIQrTsN6QgtCQ2NIs6CCgIWceAgLZfQxAbjMp8vDGN1zKhcjYZov8q64Z-1sGxp7c5nf95Fr2h9mHWLYGIUgx_VJx7A94I8eYgT6ymW6zsmsdrIb8BcxKSHn0R73Wkgv_da9hyH0ClmnxJjxIcfjz380WauNTMf3mmJHeamUbPJjq7SsEsDR4ikUNLm5fq6jljcWEFQWyUH7cJfMQdkA3DHg37czmdmeZLop1A8y9EH5rWnml6x67lUQpfkLEP0Csd4POGM-5jPFVhSBhWbozFx3v0zHCRKQ2AVsPxdRxfP7J5PtvJ367B0JkkIgWjol4o95VgsUcZpgAammT-gpO6KWUJ7gfJ-r57-vW-5HLc_vuW36gRKVjG1MiC9RmvVCSttc-mbV2U3b6LP9Gh1OUwzVRx0226bvTvSU8l4uC-zro18T8hW1RVyz_QKOyxGump4g6ENo8SEbymcSiGPk82IPLF1fyvz0QA5i3AroFQQdvW-s6LGWlEvAVzsQkcVaJGjYwlFHGhGRoPo8T9d4gHFepZPt9j-qhKemD3DoKJLcTQt5qjMvlWKK3-Qmq0RnsBi2AmTWvpSB_m_tD1d6VTRro5d2cHvTY6KvbsD0CPZOd1TBxDdeX9QIpS_hnvLkdGv6_QuBFASWJYL0TpKIu1RD_NIFAqDnuge5wWJO9FYhpsONIpsAn19lRy9F3IG2SRyohBXRC2iCTbr8RbM8Eob6de5aYOxMcfmuslYXz6VrGdGAdNN0IqTjkxv4oP20UAXRqwHAZGGuYrr09lYm5ld7ppXDQPNpBad4Yyo_eKqUqRGgbQNFhWAWhjOVrpa8fgu3rgg_lmcpCdm23wNgqLS6YO92sCyt8wR9zwLiE7Xk2ruZcTS9G12WWjWMwk5G7Rx5zmfNx7VV0PZAdGC8eb2HgApYp3oi6_STVvMl3N8c3IsjpoKgg8mwfkwZWgpQDNgw8lXT4AKn_iYYaJWm-ttNBbd_OhGNEr_zcu9cj1YbguzMvZMe_2jAcBoWo_UBfQH5EWBPeh48EDBf3Sv-6TGQK7wP8C3_XONSFK4_zJGp-jH6YC2LgaJ22ZHOCsTFHN7SzCyuBFEbgvhOKFNywmVYgWXIfeAnYv2pu02gEAHLrTP0IZdPupHI7rWvv3sEzMhYc-q6jkTlk75oktLaoBWIvInFEGO3RSJSJkRnhjCNLY9KYEkL209Ge8wIm_D1svl2mwEIzWrB0BGeQEdvqWoJsz18_UK3Tro-6S63KG4mMf4I8YOVlQQ1yfyOnjEPLwzcn0QaLqBmNzIMQNtSeCLhYfW_VSujRA6zDLxWXewqYKARFot8LAPJmpNOqBqHIhgjvVx50Yv-iDsk7LA3dIZn7ilMe0XcySfB9Jrze-RpG8kIEnuZ2axLZlA62wPufBHZHdnQo57SpMRdTEuf20ajIK9TXeByGrcmIFx2MAH5hMZDStiDhFhj_tQjZuaMoxJ9VR6HC5SmWTWSkccxsqBs70nKEmokmaqwp7KVDcgBTbHmpzLyx25LeDsSuPvwZtJ0Oa__Mewsv5EDQdoVAvJIh_XK6wXH5AhTdgbmANU8gBKjwWYu2FUBD0TyHUlHDA7MJ_5sKfMqyyb6iX0ZDEeAjjbsghyiIw-Pxob9_mI1fPyvjZT6jjX6CrOJ4vP9PVQdcrL96Redyhh9x-dJ80qHo6uvjJbLxxh3b0UzbJGLO3iRfMl1LOAei5SMr4G1R4IRmdsl4s9uwrTbzYJzoN8zYF8_dTSNnUbA7VoM57bMWTE7RBGv7ti3lgoEoFU2-lAq6_gWELoDkrn6mBoSJA7I89RCGDLMQfi3Gcx9ehPo154GIQgqT101sQHpIdyZf3hU0aeD26Wbe8FZK5hFsln8AafqLz6FbzfBkzvoISUisXQr5sZUvNDyWUyVPpn4FxjJsK4wcg56xexqdNnzTtf5-XBKbn5mRpuFyTRRw14D5EQkGRS_zw6Q6bcwW4Em-THdertKpYOD4GqIZb950z5GcXoT17kmADwJL1LIedwJkUidhFGcHD9lBrxM-0hqW5hG32TM=	2025-05-20 09:57:44.65511+00	2025-05-20 09:57:44.65511+00	\N
f42c334f68ac28b1	EdDSA	gAAAAABpGYP8BsDY60cwa12bGDqsKaMapAn_kKtKEhPkd1hoFcwQMP7XXp-LiHOCOBsA311tbzPBiGJ_io_7LRp78jHqFgHgKio1Le2XVO0OoDgG6K-UmEohy2fo7gTbBdl0h5l4UcWnl2eysc5xEClRMC10mXcfXzvYJa9lUVDDw4L0ZMnd3MTj0wTZNG7z5NOarvvlvkuJ9Ay0L2u60iGrFFiOT7ZFiXW78ni3v9_dUJzm_ikcbR8=	2025-05-21 09:57:46.9687+00	2025-05-21 09:57:46.9687+00	\N
342da7a52931c59b	ES256	gAAAAABpGYP8tDMOLo7L_eRTkxBE4lao_L62KMCplLk2qlEw-araugrDIhX3yDvL2UGEObtI6Yfl3ISmp1HApydeRLa0owxYhMAXwFSvf5CxLD0dyMe8X767XuVi1-jAjV26b4NdeGtQ3uo3CfY7mrEI7XKTdlsC4d55yAKQNsJ3RD4esYO8MYSJ9Qa7CnzJ6BnaWPgYAJ33YZXDekRF4puUEFXEVHsSJlxRpKADmLgaX_xIgXaoDUTmFB_ZDVtgpBKwbEVIqOVw0nUP4TM-qI93JW0Jn58qFk_04kc2L4v6sRqrkCNFaobzJa7UHfkNxFwqJesFHQGbl-L1hW3-xBsAr4veI2uYb9ReX4pqQoEFXsPfwMFQr8XSDRY16V2mM36ZsuVHDxAaaC-yG34TkXo2U7FHF9fagA==	2025-11-16 07:57:48.846835+00	2025-11-16 07:57:48.846835+00	2025-11-16 08:14:49.065527+00
3e5020bbb3491b80	ES256	gAAAAABpGYP9rSRKhtO6GHDvn9khBAEn3HStGQl07GoJIJGh2B1HFdxJfxkdmsqwLWmERLdT0EHOy52KzJ0Xhhsnrv59mkBrQ75EIuNMzeuh4ZHM5B8cqBpYsrQGAUOLfxuoAr_NgAmE2-Hk1tvm9InQnVSzOBnRJAZn23L6HUg0Usy8xyDkr4LduaQ27K6poMjZIdi9_b_iS6NaujnCqAOG9azy7XNsuRgCuLsJEF5ukX7IThbzo7z_72Ropn9fYVSyir2Ne4hGWgJIJDkYBveE-n9XYUz3wXIPrS1h3owujSnZjA4N7lEfwHT1ocr1PCSbXlTm2CjcY-7drGz5QPfEOf5z_BTR7T5wTIDwCkboNVLzKCb0XMPxgM-5USMLjdiM2hEypG8gRbmPMgpgUq542DovFXerxw==	2025-11-16 07:57:49.065527+00	2025-11-16 07:57:49.065527+00	2025-11-16 10:14:52.678908+00
2d4cee4a8ede391e	ES256	gAAAAABpGaAgptE3abiu8udcdlymB0G6xTysNGdLGkBlersBDiC6m0ga3hTRZlm3UsFhD2fzGiINhtfbVx4dMACdYeL6Klt7jz_6GJnasQ0q8JDmxBaXeNSEaNAa89L3H25gj2bMgUGsgJYF2kOcRkXDnO89DHTNPVgoUEHXrTZbVQ7OSkdwr0c0whpXjPOSNeb2I528OTgyw4KhHyhcMmts6fSLfoEYIURnByLuS7b5P3gbtFK61JuFecwTTo7OyAnzGmytmkcerqQS_abC4E6IOpVuwVysKYWUitIsWjO-haE2tFDWUHXXTm-k-TFUwtXhPJQzULlK4YACarE56XYtD00TvdpHzgYg5coZSZIXtpxUQbNmSu6ENBB-jgoYBwo6D5-LuVqTaoiZLV_fxXyWSYDsJk1SMg==	2025-11-16 09:57:52.678908+00	2025-11-16 09:57:52.678908+00	2025-11-16 10:44:52.877779+00
5abefd62929cb0c3	ES256	gAAAAABpGaAge3BnUNWS3eEvONxmElF6A72Xmz4eR4A8prbCNuJhHIcvw5J2-6xGSRytdqU_SzqZws6uKtqK-bf8n5_CVEisEQmn8czOZJ2-YRDrKA355bIujZB-Y-0hbr2kjPpECYxHfGZUVbcPfI6_dvXTTAK6nqguaXEjFI-hPzaOn_0iHB8eU2COGcfdZiIMfGQllwVtinIVRmVxfm8fzq2G-c7bZx15uLb43VYUuMBso7PkRn6Z5ZQEF6HS4JWmfd5GuSqFa6DwljaMh4JptqCPOoxJL9_1Uflu_Jn20kkMu9cbA7bVAK2iFejNnOn_vFv6BR3XJNqiYJ4jH_VU73WtW81gC_4p9HAVAFijYAGIfOGqfcoDmPGCw-Su2TLylBQL5MTzarX-l3RfxYC_2Js7yBhlLg==	2025-11-16 09:57:52.877779+00	2025-11-16 10:27:52.877779+00	\N
\.


--
-- Data for Name: usage; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.usage (key_id, hour, model, owner_id, project_id, requests, refusals, input_tokens, output_tokens, estimated_requests) FROM stdin;
key_e90c613bb16cc785	2025-05-20 00:00:00+00		user_a28662f106d61472	\N	0	1	0	0	0
key_e90c613bb16cc785	2025-05-20 00:00:00+00	qwen-7b	user_a28662f106d61472	\N	1	0	11	7	0
key_e90c613bb16cc785	2025-11-16 07:00:00+00	qwen-7b	user_a28662f106d61472	\N	1	0	11	7	0
key_1ccc37fe1497f1f0	2025-11-16 09:00:00+00	qwen-7b	user_cf438593a3e4a814	\N	1	0	11	7	0
key_3c6af71fbb2e1d3d	2025-11-16 09:00:00+00	qwen-7b	user_91cfd7464d651834	project_9421abec25922e7a	1	0	11	7	0
key_6a57cb2ccde37ad7	2025-11-16 09:00:00+00	qwen-7b	user_a28662f106d61472	\N	1	0	11	7	0
key_6ceaf174695649a4	2025-11-16 09:00:00+00	qwen-7b	user_a28662f106d61472	\N	1	0	11	7	0
key_80faef014c6a5287	2025-11-16 09:00:00+00	qwen-7b	user_91cfd7464d651834	project_83fbb7dc24b6de37	1	0	11	7	0
key_a5ba860c9e4950fc	2025-11-16 09:00:00+00	qwen-7b	user_a28662f106d61472	\N	1	0	11	7	0
key_bf73058f3bfada98	2025-11-16 09:00:00+00	qwen-7b	user_a28662f106d61472	\N	1	0	18	0	1
key_ee631d074cb0c728	2025-11-16 09:00:00+00		user_a28662f106d61472	\N	0	1	0	0	0
key_ee631d074cb0c728	2025-11-16 09:00:00+00	qwen-7b	user_a28662f106d61472	\N	2	0	22	7	0
key_efeaa74f0de885e0	2025-11-16 09:00:00+00	qwen-7b	user_a28662f106d61472	\N	1	0	11	7	0
\.


--
-- Data for Name: usage_refusals; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.usage_refusals (key_id, hour, code, refusals) FROM stdin;
key_e90c613bb16cc785	2025-05-20 00:00:00+00	scope_denied	1
key_ee631d074cb0c728	2025-11-16 09:00:00+00	scope_denied	1
\.


--
-- Data for Name: usage_writers; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.usage_writers (id, last_batch, written_at) FROM stdin;
writer_96604bfea0810677	1	2025-11-16 07:57:49.202235+00
writer_37c13d0abc888156	1	2025-11-16 09:57:52.824195+00
\.


--
-- Data for Name: user_roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.user_roles (user_id, role_id) FROM stdin;
user_d2b36318790b5c95	role_a7e683e5ca759921
user_a28662f106d61472	role_d4ee51e56d12fdd1
user_91cfd7464d651834	role_dca1cbd6889321b5
user_0ab4f2490ec7533e	role_8dd61363db3ba76b
user_cf438593a3e4a814	role_dca1cbd6889321b5
user_c4443c2fbe89b44f	role_dca1cbd6889321b5
user_e4b18a6353d6c980	role_dca1cbd6889321b5
user_3aa555cf1a7f810b	role_dca1cbd6889321b5
\.


--
-- Data for Name: users; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.users (id, username, email, kind, password_hash, disabled, scopes, models, ip_allowlist, limits, created_at) FROM stdin;
user_d2b36318790b5c95	admin	\N	person	$argon2id$v=19$m=65536,t=3,p=4$MkaYsYsdJJlaKvjPNMD/GA$2OwyibnWlTu3IUcq6eA5s4SKGxyZeU4fIQWBj0Huym0	f	[]	[]	[]	{}	2025-05-20 09:57:44.65511+00
user_a28662f106d61472	default	\N	service	\N	f	[]	[]	[]	{}	2025-05-20 09:57:44.65511+00
user_91cfd7464d651834	developer	developer@example.com	person	$argon2id$v=19$m=65536,t=3,p=4$jSxCciWh78SBTnfI4nyd0g$5kSuP8TL1U1uRZZ5+tZ8ckiKmbTtMio2cFs9SfB5jts	f	[]	[]	[]	{}	2025-05-20 09:57:45.301443+00
user_0ab4f2490ec7533e	auditor	\N	person	$argon2id$v=19$m=65536,t=3,p=4$K50NLIb9Eb3vVxBQTgB0Ww$sn84gmJFkMgyxscow/CtrfVCeymdDaCd1kj9adLBpPo	f	[]	[]	[]	{}	2025-05-20 09:57:45.457563+00
user_ef281d90dc218b0d	ci	\N	service	\N	f	[]	[]	[]	{}	2025-05-20 09:57:45.473606+00
user_2b0ab366b25a5393	contractor	\N	person	\N	f	[]	[]	[]	{}	2025-05-20 09:57:45.487521+00
user_cf438593a3e4a814	batch	\N	service	\N	f	["chat"]	["qwen-7b"]	["127.0.0.0/8"]	{"requests_per_month": 2}	2025-11-16 09:57:51.217432+00
user_c4443c2fbe89b44f	retired-job	\N	service	\N	t	[]	[]	[]	{}	2025-11-16 09:57:51.54812+00
user_e4b18a6353d6c980	scripts	\N	person	$argon2id$v=19$m=65536,t=3,p=4$0uhyArN0iMybh9QXvgWqaA$phT5KhtJUxg0MhkFIyFaDLFeU14wQA4pfIm8Fa1Qw+g	f	[]	[]	[]	{}	2025-11-16 09:57:52.20164+00
user_3aa555cf1a7f810b	mcp@example.com	mcp@example.com	person	\N	f	[]	[]	[]	{}	2025-11-16 09:57:52.241106+00
\.


--
-- Name: audit_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.audit_id_seq', 95, true);


--
-- Name: keys_number_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.keys_number_seq', 49, true);


--
-- Name: keyturn_version keyturn_version_pkc; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.keyturn_version
    ADD CONSTRAINT keyturn_version_pkc PRIMARY KEY (version_num);


--
-- Name: audit pk_audit; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.audit
    ADD CONSTRAINT pk_audit PRIMARY KEY (id);


--
-- Name: change_counter pk_change_counter; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.change_counter
    ADD CONSTRAINT pk_change_counter PRIMARY KEY (id);


--
-- Name: changes pk_changes; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.changes
    ADD CONSTRAINT pk_changes PRIMARY KEY (number);


--
-- Name: gateways pk_gateways; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.gateways
    ADD CONSTRAINT pk_gateways PRIMARY KEY (id);


--
-- Name: group_members pk_group_members; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.group_members
    ADD CONSTRAINT pk_group_members PRIMARY KEY (group_id, user_id);


--
-- Name: group_roles pk_group_roles; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.group_roles
    ADD CONSTRAINT pk_group_roles PRIMARY KEY (group_id, role_id);


--
-- Name: groups pk_groups; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.groups
    ADD CONSTRAINT pk_groups PRIMARY KEY (id);


--
-- Name: key_secrets pk_key_secrets; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.key_secrets
    ADD CONSTRAINT pk_key_secrets PRIMARY KEY (digest);


--
-- Name: keys pk_keys; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.keys
    ADD CONSTRAINT pk_keys PRIMARY KEY (number);


--
-- Name: login_attempts pk_login_attempts; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.login_attempts
    ADD CONSTRAINT pk_login_attempts PRIMARY KEY (subject);


--
-- Name: logins pk_logins; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.logins
    ADD CONSTRAINT pk_logins PRIMARY KEY (id);


--
-- Name: project_members pk_project_members; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.project_members
    ADD CONSTRAINT pk_project_members PRIMARY KEY (project_id, user_id);


--
-- Name: projects pk_projects; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.projects
    ADD CONSTRAINT pk_projects PRIMARY KEY (id);


--
-- Name: role_permissions pk_role_permissions; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.role_permissions
    ADD CONSTRAINT pk_role_permissions PRIMARY KEY (role_id, permission);


--
-- Name: roles pk_roles; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.roles
    ADD CONSTRAINT pk_roles PRIMARY KEY (id);


--
-- Name: settings pk_settings; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.settings
    ADD CONSTRAINT pk_settings PRIMARY KEY (name);


--
-- Name: signing_keys pk_signing_keys; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT pk_signing_keys PRIMARY KEY (kid);


--
-- Name: usage pk_usage; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.usage
    ADD CONSTRAINT pk_usage PRIMARY KEY (key_id, hour, model);


--
-- Name: usage_refusals pk_usage_refusals; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.usage_refusals
    ADD CONSTRAINT pk_usage_refusals PRIMARY KEY (key_id, hour, code);


--
-- Name: usage_writers pk_usage_writers; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.usage_writers
    ADD CONSTRAINT pk_usage_writers PRIMARY KEY (id);


--
-- Name: user_roles pk_user_roles; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.user_roles
    ADD CONSTRAINT pk_user_roles PRIMARY KEY (user_id, role_id);


--
-- Name: users pk_users; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT pk_users PRIMARY KEY (id);


--
-- Name: groups uq_groups_name; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.groups
    ADD CONSTRAINT uq_groups_name UNIQUE (name);


--
-- Name: keys uq_keys_id; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.keys
    ADD CONSTRAINT uq_keys_id UNIQUE (id);


--
-- Name: projects uq_projects_name; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.projects
    ADD CONSTRAINT uq_projects_name UNIQUE (name);


--
-- Name: roles uq_roles_name; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.roles
    ADD CONSTRAINT uq_roles_name UNIQUE (name);


--
-- Name: users uq_users_email; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT uq_users_email UNIQUE (email);


--
-- Name: users uq_users_username; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.users
    ADD CONSTRAINT uq_users_username UNIQUE (username);


--
-- Name: ix_audit_actor; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_audit_actor ON public.audit USING btree (actor);


--
-- Name: ix_audit_at; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_audit_at ON public.audit USING btree (at);


--
-- Name: ix_audit_target_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_audit_target_id ON public.audit USING btree (target_id);


--
-- Name: ix_group_members_user_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_group_members_user_id ON public.group_members USING btree (user_id);


--
-- Name: ix_group_roles_role_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_group_roles_role_id ON public.group_roles USING btree (role_id);


--
-- Name: ix_key_secrets_imported_digest; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_key_secrets_imported_digest ON public.key_secrets USING btree (imported_digest);


--
-- Name: ix_key_secrets_key_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_key_secrets_key_id ON public.key_secrets USING btree (key_id);


--
-- Name: ix_keys_owner_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_keys_owner_id ON public.keys USING btree (owner_id);


--
-- Name: ix_keys_parent_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_keys_parent_id ON public.keys USING btree (parent_id);


--
-- Name: ix_keys_project_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_keys_project_id ON public.keys USING btree (project_id);


--
-- Name: ix_keys_search; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_keys_search ON public.keys USING btree (number, lower(name), last4, name);


--
-- Name: ix_logins_expires_at; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_logins_expires_at ON public.logins USING btree (expires_at);


--
-- Name: ix_logins_user_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_logins_user_id ON public.logins USING btree (user_id);


--
-- Name: ix_project_members_user_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_project_members_user_id ON public.project_members USING btree (user_id);


--
-- Name: ix_usage_hour; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_usage_hour ON public.usage USING btree (hour);


--
-- Name: ix_usage_owner_id_hour; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_usage_owner_id_hour ON public.usage USING btree (owner_id, hour);


--
-- Name: ix_usage_refusals_hour; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_usage_refusals_hour ON public.usage_refusals USING btree (hour);


--
-- Name: ix_user_roles_role_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_user_roles_role_id ON public.user_roles USING btree (role_id);


--
-- Name: group_members fk_group_members_group_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.group_members
    ADD CONSTRAINT fk_group_members_group_id FOREIGN KEY (group_id) REFERENCES public.groups(id) ON DELETE CASCADE;


--
-- Name: group_members fk_group_members_user_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.group_members
    ADD CONSTRAINT fk_group_members_user_id FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- Name: group_roles fk_group_roles_group_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.group_roles
    ADD CONSTRAINT fk_group_roles_group_id FOREIGN KEY (group_id) REFERENCES public.groups(id) ON DELETE CASCADE;


--
-- Name: group_roles fk_group_roles_role_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.group_roles
    ADD CONSTRAINT fk_group_roles_role_id FOREIGN KEY (role_id) REFERENCES public.roles(id) ON DELETE CASCADE;


--
-- Name: key_secrets fk_key_secrets_key_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.key_secrets
    ADD CONSTRAINT fk_key_secrets_key_id FOREIGN KEY (key_id) REFERENCES public.keys(id) ON DELETE CASCADE;


--
-- Name: keys fk_keys_owner_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.keys
    ADD CONSTRAINT fk_keys_owner_id FOREIGN KEY (owner_id) REFERENCES public.users(id);


--
-- Name: keys fk_keys_project_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.keys
    ADD CONSTRAINT fk_keys_project_id FOREIGN KEY (project_id) REFERENCES public.projects(id);


--
-- Name: logins fk_logins_user_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.logins
    ADD CONSTRAINT fk_logins_user_id FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- Name: project_members fk_project_members_project_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.project_members
    ADD CONSTRAINT fk_project_members_project_id FOREIGN KEY (project_id) REFERENCES public.projects(id) ON DELETE CASCADE;


--
-- Name: project_members fk_project_members_user_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.project_members
    ADD CONSTRAINT fk_project_members_user_id FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- Name: role_permissions fk_role_permissions_role_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.role_permissions
    ADD CONSTRAINT fk_role_permissions_role_id FOREIGN KEY (role_id) REFERENCES public.roles(id) ON DELETE CASCADE;


--
-- Name: user_roles fk_user_roles_role_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.user_roles
    ADD CONSTRAINT fk_user_roles_role_id FOREIGN KEY (role_id) REFERENCES public.roles(id) ON DELETE CASCADE;


--
-- Name: user_roles fk_user_roles_user_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.user_roles
    ADD CONSTRAINT fk_user_roles_user_id FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--

\unrestrict jdyzgGiZb9VmV3wY0nOG3hDUKXHYsxnr7AtZ0ZTzKyxDjXq9SpfwgCHMGkmorB2

