--
-- PostgreSQL database dump
--

\restrict 9JAlpnZdMuB2hLzvRW41VxL93FumAHHwHar78hReCWclzUflCNfWhgLGL2rlRO6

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
1	2025-11-16 09:57:59.976943+00	\N	system	\N	\N	user.create	user_10c5ddb469172fe5	\N	{"id": "user_10c5ddb469172fe5", "username": "admin", "email": null, "kind": "person", "disabled": false, "has_password": true, "roles": ["admin"], "groups": [], "projects": [], "permissions": ["admin", "admin/read", "api_key/create", "api_key/create_global", "upstream/manage", "upstream/operator", "upstream/stored"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-16T09:57:59.976943Z"}
2	2025-11-16 09:57:59.976943+00	\N	system	\N	\N	user.create	user_a1f7df41e774f49b	\N	{"id": "user_a1f7df41e774f49b", "username": "default", "email": null, "kind": "service", "disabled": false, "has_password": false, "roles": ["default"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-16T09:57:59.976943Z"}
3	2025-11-16 09:57:59.976943+00	\N	system	\N	\N	key.create	key_33525b1dee2ce515	\N	{"id": "key_33525b1dee2ce515", "number": 1, "name": "First client key", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "IruD", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:59.976943Z", "created_by": "system", "parent_id": null, "rotated_at": "2025-11-16T09:57:59.976943Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
4	2025-11-16 09:57:59.976943+00	\N	system	\N	\N	signing_key.create	f43c135fde7e8261	\N	{"algorithm": "ES256", "wait_seconds": 0}
5	2025-11-16 09:57:59.976943+00	\N	system	\N	\N	key.create	key_3b4291c6014c9cc3	\N	{"id": "key_3b4291c6014c9cc3", "number": 2, "name": "Admin key from the settings", "owner": "admin", "owner_id": "user_10c5ddb469172fe5", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "klmn", "scopes": ["*"], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": true, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:57:59.976943Z", "created_by": "system", "parent_id": null, "rotated_at": "2025-11-16T09:57:59.976943Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
6	2025-11-16 09:58:00.41572+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	user.create	user_64bf89db3d96f4fd	\N	{"id": "user_64bf89db3d96f4fd", "username": "operator", "email": null, "kind": "person", "disabled": false, "has_password": true, "roles": ["admin"], "groups": [], "projects": [], "permissions": ["admin", "admin/read", "api_key/create", "api_key/create_global", "upstream/manage", "upstream/operator", "upstream/stored"], "scopes": [], "models": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-16T09:58:00.415720Z"}
7	2025-11-16 09:58:00.63826+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	login.success	user_64bf89db3d96f4fd	\N	\N
8	2025-11-16 09:58:00.68047+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_1cbabcdcff681a36	\N	{"id": "key_1cbabcdcff681a36", "number": 3, "name": "lone surrogate, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Fq0J", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.680470Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.680470Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
9	2025-11-16 09:58:00.708812+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_9a92234242d2b18c	\N	{"id": "key_9a92234242d2b18c", "number": 4, "name": "lone surrogate, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "kgNn", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.708812Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.708812Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
10	2025-11-16 09:58:00.733066+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_9a92234242d2b18c	{"metadata": {}}	{"metadata": {"a": "\\ud800"}}
11	2025-11-16 09:58:00.767475+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_6203fa1af7e28fce	\N	{"id": "key_6203fa1af7e28fce", "number": 5, "name": "lone surrogate in a name, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "dXPg", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.767475Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.767475Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
12	2025-11-16 09:58:00.786422+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_1e6c38edb66549ba	\N	{"id": "key_1e6c38edb66549ba", "number": 6, "name": "lone surrogate in a name, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "JHgS", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.786422Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.786422Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
13	2025-11-16 09:58:00.807726+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_1e6c38edb66549ba	{"metadata": {}}	{"metadata": {"\\ufffd\\ufffd\\ufffd": 1}}
17	2025-11-16 09:58:00.891396+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_659703a1953980b9	{"metadata": {}}	{"metadata": {"a": "\\u0000"}}
14	2025-11-16 09:58:00.828045+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_8fa9f5b1c43fd3fc	\N	{"id": "key_8fa9f5b1c43fd3fc", "number": 7, "name": "NUL, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "jcoZ", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.828045Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.828045Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
15	2025-11-16 09:58:00.846152+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.edit	key_8fa9f5b1c43fd3fc	{"metadata": {}}	{"metadata": {"a": "\\u0000"}}
16	2025-11-16 09:58:00.869881+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_659703a1953980b9	\N	{"id": "key_659703a1953980b9", "number": 8, "name": "NUL, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "ntlN", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.869881Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.869881Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
21	2025-11-16 09:58:00.975094+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_54556f9581b684a5	{"metadata": {}}	{"metadata": {"\\u0000": 1}}
22	2025-11-16 09:58:00.995544+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_25b3fd8cee5b70fc	\N	{"id": "key_25b3fd8cee5b70fc", "number": 11, "name": "NaN, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "9sj0", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.995544Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.995544Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
24	2025-11-16 09:58:01.04411+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_96f547c24be0df6d	\N	{"id": "key_96f547c24be0df6d", "number": 13, "name": "Infinity, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "uC7R", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.044110Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.044110Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
26	2025-11-16 09:58:01.097069+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_93c2a9d00bf98205	\N	{"id": "key_93c2a9d00bf98205", "number": 15, "name": "huge integer, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "jrho", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.097069Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.097069Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
28	2025-11-16 09:58:01.135258+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_14d80fa9116663e1	{"metadata": {}}	{"metadata": {"a": 10000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000}}
29	2025-11-16 09:58:01.158664+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_9315aa1a419abc2d	\N	{"id": "key_9315aa1a419abc2d", "number": 17, "name": "integer past 64 bits, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "5Ud3", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.158664Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.158664Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
32	2025-11-16 09:58:01.215116+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_6c0704a12d6525a8	{"metadata": {}}	{"metadata": {"a": 18446744073709551616}}
36	2025-11-16 09:58:01.288205+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_52e139bcba13beb2	{"metadata": {}}	{"metadata": {"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}}
37	2025-11-16 09:58:01.30866+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_10973d2339bfd164	\N	{"id": "key_10973d2339bfd164", "number": 21, "name": "250 deep, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Y3Ri", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.308660Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.308660Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
18	2025-11-16 09:58:00.916301+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_138191b272e9b325	\N	{"id": "key_138191b272e9b325", "number": 9, "name": "NUL in a name, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "hZcm", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.916301Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.916301Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
19	2025-11-16 09:58:00.935503+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.edit	key_138191b272e9b325	{"metadata": {}}	{"metadata": {"\\u0000": 1}}
20	2025-11-16 09:58:00.955638+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_54556f9581b684a5	\N	{"id": "key_54556f9581b684a5", "number": 10, "name": "NUL in a name, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "VwUg", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.955638Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.955638Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
23	2025-11-16 09:58:01.013932+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_b80d570b716da66d	\N	{"id": "key_b80d570b716da66d", "number": 12, "name": "NaN, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "SoUB", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.013932Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.013932Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
25	2025-11-16 09:58:01.063653+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_5de882c8d9e77a98	\N	{"id": "key_5de882c8d9e77a98", "number": 14, "name": "Infinity, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "uBBB", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.063653Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.063653Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
27	2025-11-16 09:58:01.116175+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_14d80fa9116663e1	\N	{"id": "key_14d80fa9116663e1", "number": 16, "name": "huge integer, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "MhAg", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.116175Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.116175Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
30	2025-11-16 09:58:01.175524+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.edit	key_9315aa1a419abc2d	{"metadata": {}}	{"metadata": {"a": 1.8446744073709552e+19}}
31	2025-11-16 09:58:01.195038+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_6c0704a12d6525a8	\N	{"id": "key_6c0704a12d6525a8", "number": 18, "name": "integer past 64 bits, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "lxst", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.195038Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.195038Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
33	2025-11-16 09:58:01.234334+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_5fb7060509497ab5	\N	{"id": "key_5fb7060509497ab5", "number": 19, "name": "100 deep, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "oTdV", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.234334Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.234334Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
34	2025-11-16 09:58:01.250102+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.edit	key_5fb7060509497ab5	{"metadata": {}}	{"metadata": {"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}}
35	2025-11-16 09:58:01.271514+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_52e139bcba13beb2	\N	{"id": "key_52e139bcba13beb2", "number": 20, "name": "100 deep, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "nAyp", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.271514Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.271514Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
38	2025-11-16 09:58:01.324563+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.edit	key_10973d2339bfd164	{"metadata": {}}	{"metadata": {"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}}
39	2025-11-16 09:58:01.342568+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_43458c3a665db3d3	\N	{"id": "key_43458c3a665db3d3", "number": 22, "name": "250 deep, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "qrLg", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.342568Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.342568Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
48	2025-11-16 09:58:01.498467+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_a29472d81dbcb795	{"metadata": {}}	{"metadata": {"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}}
49	2025-11-16 09:58:01.515757+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_f2dff98247674bdd	\N	{"id": "key_f2dff98247674bdd", "number": 27, "name": "255 deep, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "WCr8", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.515757Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.515757Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
50	2025-11-16 09:58:01.533136+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.edit	key_f2dff98247674bdd	{"metadata": {}}	{"metadata": {"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}}
51	2025-11-16 09:58:01.556568+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_ad0d50d958fd83e1	\N	{"id": "key_ad0d50d958fd83e1", "number": 28, "name": "255 deep, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Gmky", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.556568Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.556568Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
54	2025-11-16 09:58:01.613126+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_4f73a721011683a5	\N	{"id": "key_4f73a721011683a5", "number": 30, "name": "900 deep, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "97Ti", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.613126Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.613126Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
55	2025-11-16 09:58:01.844307+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.delete	key_25b3fd8cee5b70fc	{"id": "key_25b3fd8cee5b70fc", "number": 11, "name": "NaN, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "9sj0", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.995544Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.995544Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
56	2025-11-16 09:58:01.865996+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.delete	key_b80d570b716da66d	{"id": "key_b80d570b716da66d", "number": 12, "name": "NaN, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "SoUB", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.013932Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.013932Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
40	2025-11-16 09:58:01.359544+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_43458c3a665db3d3	{"metadata": {}}	{"metadata": {"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}}
41	2025-11-16 09:58:01.377078+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_7423c49097330096	\N	{"id": "key_7423c49097330096", "number": 23, "name": "253 deep, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "iruH", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.377078Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.377078Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
42	2025-11-16 09:58:01.391735+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.edit	key_7423c49097330096	{"metadata": {}}	{"metadata": {"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}}
43	2025-11-16 09:58:01.411561+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_db6a410c480643bc	\N	{"id": "key_db6a410c480643bc", "number": 24, "name": "253 deep, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Zd8j", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.411561Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.411561Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
44	2025-11-16 09:58:01.430573+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_db6a410c480643bc	{"metadata": {}}	{"metadata": {"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}}
45	2025-11-16 09:58:01.452183+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_ad5dd3a1c1582a21	\N	{"id": "key_ad5dd3a1c1582a21", "number": 25, "name": "254 deep, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "S0G1", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.452183Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.452183Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
46	2025-11-16 09:58:01.464944+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.edit	key_ad5dd3a1c1582a21	{"metadata": {}}	{"metadata": {"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}}
47	2025-11-16 09:58:01.482891+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_a29472d81dbcb795	\N	{"id": "key_a29472d81dbcb795", "number": 26, "name": "254 deep, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "uMgk", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.482891Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.482891Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
52	2025-11-16 09:58:01.57599+00	user_64bf89db3d96f4fd	operator	\N	127.0.0.1	key.edit	key_ad0d50d958fd83e1	{"metadata": {}}	{"metadata": {"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}}
53	2025-11-16 09:58:01.593841+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.create	key_b6088a11908a4b17	\N	{"id": "key_b6088a11908a4b17", "number": 29, "name": "900 deep, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "7Jdc", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.593841Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.593841Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
57	2025-11-16 09:58:01.885018+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.delete	key_b6088a11908a4b17	{"id": "key_b6088a11908a4b17", "number": 29, "name": "900 deep, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "7Jdc", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.593841Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.593841Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
58	2025-11-16 09:58:01.90341+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.delete	key_4f73a721011683a5	{"id": "key_4f73a721011683a5", "number": 30, "name": "900 deep, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "97Ti", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.613126Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.613126Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
59	2025-11-16 09:58:01.921675+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.delete	key_93c2a9d00bf98205	{"id": "key_93c2a9d00bf98205", "number": 15, "name": "huge integer, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "jrho", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.097069Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.097069Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
60	2025-11-16 09:58:01.94212+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.delete	key_5de882c8d9e77a98	{"id": "key_5de882c8d9e77a98", "number": 14, "name": "Infinity, by form", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "uBBB", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.063653Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.063653Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
61	2025-11-16 09:58:01.958361+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.delete	key_1cbabcdcff681a36	{"id": "key_1cbabcdcff681a36", "number": 3, "name": "lone surrogate, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Fq0J", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.680470Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.680470Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
62	2025-11-16 09:58:01.973702+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.delete	key_6203fa1af7e28fce	{"id": "key_6203fa1af7e28fce", "number": 5, "name": "lone surrogate in a name, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "dXPg", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:00.767475Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:00.767475Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
63	2025-11-16 09:58:01.989356+00	user_10c5ddb469172fe5	admin	key_3b4291c6014c9cc3	127.0.0.1	key.delete	key_96f547c24be0df6d	{"id": "key_96f547c24be0df6d", "number": 13, "name": "Infinity, by API", "owner": "default", "owner_id": "user_a1f7df41e774f49b", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "uC7R", "scopes": [], "models": [], "ip_allowlist": [], "referrers": [], "limits": {}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-16T09:58:01.044110Z", "created_by": "user_10c5ddb469172fe5", "parent_id": "key_3b4291c6014c9cc3", "rotated_at": "2025-11-16T09:58:01.044110Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
\.


--
-- Data for Name: change_counter; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.change_counter (id, latest) FROM stdin;
1	59
\.


--
-- Data for Name: changes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.changes (number, kind, subject) FROM stdin;
1	created	key_33525b1dee2ce515
2	signing_keys	f43c135fde7e8261
3	created	key_3b4291c6014c9cc3
4	created	key_1cbabcdcff681a36
5	created	key_9a92234242d2b18c
6	key	key_9a92234242d2b18c
7	created	key_6203fa1af7e28fce
8	created	key_1e6c38edb66549ba
9	key	key_1e6c38edb66549ba
10	created	key_8fa9f5b1c43fd3fc
11	key	key_8fa9f5b1c43fd3fc
12	created	key_659703a1953980b9
13	key	key_659703a1953980b9
14	created	key_138191b272e9b325
15	key	key_138191b272e9b325
16	created	key_54556f9581b684a5
17	key	key_54556f9581b684a5
18	created	key_25b3fd8cee5b70fc
19	created	key_b80d570b716da66d
20	created	key_96f547c24be0df6d
21	created	key_5de882c8d9e77a98
22	created	key_93c2a9d00bf98205
23	created	key_14d80fa9116663e1
24	key	key_14d80fa9116663e1
25	created	key_9315aa1a419abc2d
26	key	key_9315aa1a419abc2d
27	created	key_6c0704a12d6525a8
28	key	key_6c0704a12d6525a8
29	created	key_5fb7060509497ab5
30	key	key_5fb7060509497ab5
31	created	key_52e139bcba13beb2
32	key	key_52e139bcba13beb2
33	created	key_10973d2339bfd164
34	key	key_10973d2339bfd164
35	created	key_43458c3a665db3d3
36	key	key_43458c3a665db3d3
37	created	key_7423c49097330096
38	key	key_7423c49097330096
39	created	key_db6a410c480643bc
40	key	key_db6a410c480643bc
41	created	key_ad5dd3a1c1582a21
42	key	key_ad5dd3a1c1582a21
43	created	key_a29472d81dbcb795
44	key	key_a29472d81dbcb795
45	created	key_f2dff98247674bdd
46	key	key_f2dff98247674bdd
47	created	key_ad0d50d958fd83e1
48	key	key_ad0d50d958fd83e1
49	created	key_b6088a11908a4b17
50	created	key_4f73a721011683a5
51	key	key_25b3fd8cee5b70fc
52	key	key_b80d570b716da66d
53	key	key_b6088a11908a4b17
54	key	key_4f73a721011683a5
55	key	key_93c2a9d00bf98205
56	key	key_5de882c8d9e77a98
57	key	key_1cbabcdcff681a36
58	key	key_6203fa1af7e28fce
59	key	key_96f547c24be0df6d
\.


--
-- Data for Name: gateways; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gateways (id, applied, lease_until) FROM stdin;
\.


--
-- Data for Name: group_members; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.group_members (group_id, user_id) FROM stdin;
\.


--
-- Data for Name: group_roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.group_roles (group_id, role_id) FROM stdin;
\.


--
-- Data for Name: groups; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.groups (id, name, description, created_at) FROM stdin;
\.


--
-- Data for Name: key_secrets; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.key_secrets (digest, key_id, hashed_with, imported_digest, encrypted_copy, created_at, expires_at) FROM stdin;
\\x68e15a48af882910b046a46f828b05a97d082019d87ed20f7f42b4b0d0cc9a03	key_33525b1dee2ce515	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:57:59.976943+00	\N
\\x07777b7a4b55873955180f0ff50fecf4326d92d5f103fc1c37ccaa024d6dd7e4	key_3b4291c6014c9cc3	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:57:59.976943+00	\N
\\x3b174b5b630b9672e2cc982c06d381270590779455fb7c2bbdd18ec359b4e3b0	key_9a92234242d2b18c	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:00.708812+00	\N
\\x0482611f94e5b0c79412e57c18ffc0fbf844d374e8fb9cde2cbdac9a4e862901	key_1e6c38edb66549ba	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:00.786422+00	\N
\\xbeb1207593ac8eefe7c6913ada60d97634c859d47875fb810490e99bef5ad54f	key_8fa9f5b1c43fd3fc	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:00.828045+00	\N
\\xad88c7dce7b197a7746a2782fd9fe852a1960a9bebdc7e42933b7eb704f95349	key_659703a1953980b9	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:00.869881+00	\N
\\x837cc042360c13a0a630693403e8f34a7acc9574e741cccf11a107009df69d4e	key_138191b272e9b325	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:00.916301+00	\N
\\x9e6f4ed5d7e3dc5c122da96cfac3aa4447a3e093b97f31dd9217325ed17dc399	key_54556f9581b684a5	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:00.955638+00	\N
\\xab5fb8c2ecf34ddeb6fc2ae3a8314485edb1ac1fdf966dd38dcf4484989c6585	key_14d80fa9116663e1	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.116175+00	\N
\\x4f0610c0c43ee5fbb8cbea9bb3bad65624b5ba8366b290d9f0b3ff4d45f4454d	key_9315aa1a419abc2d	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.158664+00	\N
\\x7e345ead4662cb45b3d12b58186f40e27fd1de6485a794d4fc141fde613eea68	key_6c0704a12d6525a8	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.195038+00	\N
\\xc5cabac7886dee8020ae4e636f3c53f5677eab5440b241638a1f4efa559cfc58	key_5fb7060509497ab5	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.234334+00	\N
\\x697b4265b133bd68c8b211ea05670e7a9add599278ee1be3e8e17d6180be1133	key_52e139bcba13beb2	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.271514+00	\N
\\x15e9ec9144cf42f496d0ec38d2a65270ffd31166bdac75f26af761e831a41ff2	key_10973d2339bfd164	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.30866+00	\N
\\xe5ad399588bf8e42334814ab00c3b51d085470cc92f5ef33c094312781d9fd27	key_43458c3a665db3d3	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.342568+00	\N
\\x91b18420028ea2b44cbd430a2b32ba123bc15119d45b4c717524cac9990d6e03	key_7423c49097330096	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.377078+00	\N
\\x31598e8e2763ab9ffe5b9e3e6c3215757940d95ce16a8399da3643840390c62f	key_db6a410c480643bc	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.411561+00	\N
\\xa570a179635c351428e0ef5c13c2b42c01fe14e28495ef589d6aa706fbc93901	key_ad5dd3a1c1582a21	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.452183+00	\N
\\x4d6fc5cd1207a854bea52d54636452fa4df5c95576eb70c1a4e87b4e2705a1ae	key_a29472d81dbcb795	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.482891+00	\N
\\xecbfca03d18e6d86f6892b4a7954f053c02bc9cd07c4cc594c638f2fe64be2b6	key_f2dff98247674bdd	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.515757+00	\N
\\x5390638078b4a6ad10cac5b6faf668590d53406cede5a22679eb4c8d755b3019	key_ad0d50d958fd83e1	b90c7def8a8bc7c2	\N	\N	2025-11-16 09:58:01.556568+00	\N
\.


--
-- Data for Name: keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.keys (number, id, name, owner_id, project_id, environment, status, status_reason, prefix, last4, scopes, models, ip_allowlist, limits, referrers, metadata, admin_bounds, expires_at, inactivity_days, active_at, rotated_at, created_at, created_by, parent_id, last_used_at, total_calls) FROM stdin;
1	key_33525b1dee2ce515	First client key	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	IruD	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763287079.9769433	2025-11-16 09:57:59.976943+00	2025-11-16 09:57:59.976943+00	system	\N	\N	0
2	key_3b4291c6014c9cc3	Admin key from the settings	user_10c5ddb469172fe5	\N	live	active	\N	gw_live_	klmn	["*"]	[]	[]	{}	[]	{}	{"scopes": ["*"]}	\N	\N	1763287079.9769433	2025-11-16 09:57:59.976943+00	2025-11-16 09:57:59.976943+00	system	\N	\N	0
4	key_9a92234242d2b18c	lone surrogate, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	kgNn	[]	[]	[]	{}	[]	{"a": "\\ud800"}	{"scopes": []}	\N	\N	1763287080.7088125	2025-11-16 09:58:00.708812+00	2025-11-16 09:58:00.708812+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
6	key_1e6c38edb66549ba	lone surrogate in a name, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	JHgS	[]	[]	[]	{}	[]	{"\\ud800": 1}	{"scopes": []}	\N	\N	1763287080.7864223	2025-11-16 09:58:00.786422+00	2025-11-16 09:58:00.786422+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
7	key_8fa9f5b1c43fd3fc	NUL, by API	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	jcoZ	[]	[]	[]	{}	[]	{"a": "\\u0000"}	{"scopes": []}	\N	\N	1763287080.8280447	2025-11-16 09:58:00.828045+00	2025-11-16 09:58:00.828045+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
8	key_659703a1953980b9	NUL, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	ntlN	[]	[]	[]	{}	[]	{"a": "\\u0000"}	{"scopes": []}	\N	\N	1763287080.869881	2025-11-16 09:58:00.869881+00	2025-11-16 09:58:00.869881+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
9	key_138191b272e9b325	NUL in a name, by API	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	hZcm	[]	[]	[]	{}	[]	{"\\u0000": 1}	{"scopes": []}	\N	\N	1763287080.9163005	2025-11-16 09:58:00.916301+00	2025-11-16 09:58:00.916301+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
10	key_54556f9581b684a5	NUL in a name, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	VwUg	[]	[]	[]	{}	[]	{"\\u0000": 1}	{"scopes": []}	\N	\N	1763287080.9556377	2025-11-16 09:58:00.955638+00	2025-11-16 09:58:00.955638+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
16	key_14d80fa9116663e1	huge integer, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	MhAg	[]	[]	[]	{}	[]	{"a": 10000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000}	{"scopes": []}	\N	\N	1763287081.1161747	2025-11-16 09:58:01.116175+00	2025-11-16 09:58:01.116175+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
17	key_9315aa1a419abc2d	integer past 64 bits, by API	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	5Ud3	[]	[]	[]	{}	[]	{"a": 1.8446744073709552e+19}	{"scopes": []}	\N	\N	1763287081.1586637	2025-11-16 09:58:01.158664+00	2025-11-16 09:58:01.158664+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
18	key_6c0704a12d6525a8	integer past 64 bits, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	lxst	[]	[]	[]	{}	[]	{"a": 18446744073709551616}	{"scopes": []}	\N	\N	1763287081.1950383	2025-11-16 09:58:01.195038+00	2025-11-16 09:58:01.195038+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
19	key_5fb7060509497ab5	100 deep, by API	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	oTdV	[]	[]	[]	{}	[]	{"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}	{"scopes": []}	\N	\N	1763287081.2343338	2025-11-16 09:58:01.234334+00	2025-11-16 09:58:01.234334+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
20	key_52e139bcba13beb2	100 deep, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	nAyp	[]	[]	[]	{}	[]	{"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}	{"scopes": []}	\N	\N	1763287081.2715137	2025-11-16 09:58:01.271514+00	2025-11-16 09:58:01.271514+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
21	key_10973d2339bfd164	250 deep, by API	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	Y3Ri	[]	[]	[]	{}	[]	{"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}	{"scopes": []}	\N	\N	1763287081.30866	2025-11-16 09:58:01.30866+00	2025-11-16 09:58:01.30866+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
22	key_43458c3a665db3d3	250 deep, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	qrLg	[]	[]	[]	{}	[]	{"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}	{"scopes": []}	\N	\N	1763287081.342568	2025-11-16 09:58:01.342568+00	2025-11-16 09:58:01.342568+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
23	key_7423c49097330096	253 deep, by API	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	iruH	[]	[]	[]	{}	[]	{"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}	{"scopes": []}	\N	\N	1763287081.377078	2025-11-16 09:58:01.377078+00	2025-11-16 09:58:01.377078+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
24	key_db6a410c480643bc	253 deep, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	Zd8j	[]	[]	[]	{}	[]	{"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}	{"scopes": []}	\N	\N	1763287081.4115613	2025-11-16 09:58:01.411561+00	2025-11-16 09:58:01.411561+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
25	key_ad5dd3a1c1582a21	254 deep, by API	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	S0G1	[]	[]	[]	{}	[]	{"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}	{"scopes": []}	\N	\N	1763287081.4521832	2025-11-16 09:58:01.452183+00	2025-11-16 09:58:01.452183+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
26	key_a29472d81dbcb795	254 deep, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	uMgk	[]	[]	[]	{}	[]	{"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}	{"scopes": []}	\N	\N	1763287081.482891	2025-11-16 09:58:01.482891+00	2025-11-16 09:58:01.482891+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
27	key_f2dff98247674bdd	255 deep, by API	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	WCr8	[]	[]	[]	{}	[]	{"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}	{"scopes": []}	\N	\N	1763287081.5157573	2025-11-16 09:58:01.515757+00	2025-11-16 09:58:01.515757+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
28	key_ad0d50d958fd83e1	255 deep, by form	user_a1f7df41e774f49b	\N	live	active	\N	gw_live_	Gmky	[]	[]	[]	{}	[]	{"a": [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]}	{"scopes": []}	\N	\N	1763287081.5565681	2025-11-16 09:58:01.556568+00	2025-11-16 09:58:01.556568+00	user_10c5ddb469172fe5	key_3b4291c6014c9cc3	\N	0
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
127.0.0.1	0	2025-11-16 09:58:00.510746+00
user_64bf89db3d96f4fd	0	2025-11-16 09:58:00.510746+00
\.


--
-- Data for Name: logins; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.logins (id, user_id, expires_at) FROM stdin;
0uKyQJM36S9s8N4CXj0AzAZv4AMjcvWV	user_64bf89db3d96f4fd	2025-11-16 17:58:00.63826+00
\.


--
-- Data for Name: project_members; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.project_members (project_id, user_id) FROM stdin;
\.


--
-- Data for Name: projects; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.projects (id, name, description, created_at) FROM stdin;
\.


--
-- Data for Name: role_permissions; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.role_permissions (role_id, permission) FROM stdin;
role_334a6b424eacba75	api_key/create_global
role_334a6b424eacba75	upstream/manage
role_334a6b424eacba75	api_key/create
role_334a6b424eacba75	upstream/operator
role_334a6b424eacba75	admin
role_334a6b424eacba75	upstream/stored
role_334a6b424eacba75	admin/read
role_355ddfd62feebdaf	api_key/create_global
role_355ddfd62feebdaf	api_key/create
role_1413a71a06c9995d	api_key/create_global
role_1413a71a06c9995d	api_key/create
role_110d4445662b3854	admin/read
\.


--
-- Data for Name: roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.roles (id, name, description, created_at, builtin) FROM stdin;
role_334a6b424eacba75	admin	Full control	2025-11-16 09:57:59.976943+00	t
role_355ddfd62feebdaf	default	Held by the default owner	2025-11-16 09:57:59.976943+00	t
role_1413a71a06c9995d	user	Manages their own keys	2025-11-16 09:57:59.976943+00	t
role_110d4445662b3854	viewer	Reads everything, changes nothing	2025-11-16 09:57:59.976943+00	t
\.


--
-- Data for Name: settings; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.settings (name, value) FROM stdin;
installation	{"id": "dYQpvzX9", "fingerprint": "b90c7def8a8bc7c2"}
admin_keys_seen	["07777b7a4b55873955180f0ff50fecf4326d92d5f103fc1c37ccaa024d6dd7e4"]
\.


--
-- Data for Name: signing_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.signing_keys (kid, algorithm, encrypted_pem, created_at, signs_from, retires_at) FROM stdin;
f43c135fde7e8261	ES256	gAAAAABpGaAoDaMprAuGZwPphPYceJJN0TauDjTUWi7jIi5Jf1GGd7Ot2-bMdpliAVzYmhLLQOZs25-D-bxcydDwcdLokb0qzzJ-Gel62O0_BrLvwyzBLEnoKrsM7hWANUSbG41PhMFkUunrncVT_oQ2ApOTf5eMjkbXlomS08ZjaCLDW1eNy1Urkzryy-BDy3vtQUYWYECsJyOBpTI6qe-B3qNQiL-ejyIBCUsFmnVMEu41q5gFaqfQ-KX4l3c-5PM39MiPqeKfuWv-GTLyZRHo-JIYz3pyEJHKzNrCc4sHrDHxRjBIZLHwKakIDhow1gH5ukiepl85EaMMmYTG6eDrTLvjD7djl8DhJrUexGxJqU3hhdkCaEBebobJ9uw6h5aFN75PLPgtWkLZ7y2zgb0ZVQEzbBCfhg==	2025-11-16 09:57:59.976943+00	2025-11-16 09:57:59.976943+00	\N
\.


--
-- Data for Name: usage; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.usage (key_id, hour, model, owner_id, project_id, requests, refusals, input_tokens, output_tokens, estimated_requests) FROM stdin;
\.


--
-- Data for Name: usage_refusals; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.usage_refusals (key_id, hour, code, refusals) FROM stdin;
\.


--
-- Data for Name: usage_writers; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.usage_writers (id, last_batch, written_at) FROM stdin;
\.


--
-- Data for Name: user_roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.user_roles (user_id, role_id) FROM stdin;
user_10c5ddb469172fe5	role_334a6b424eacba75
user_a1f7df41e774f49b	role_355ddfd62feebdaf
user_64bf89db3d96f4fd	role_334a6b424eacba75
\.


--
-- Data for Name: users; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.users (id, username, email, kind, password_hash, disabled, scopes, models, ip_allowlist, limits, created_at) FROM stdin;
user_10c5ddb469172fe5	admin	\N	person	$argon2id$v=19$m=65536,t=3,p=4$lbJSoe5gv4ZkPnvvBXcihg$N2Fqa3mGP9o1sT11Ry8qUCjcsfk6jGIBapW+9azS/cE	f	[]	[]	[]	{}	2025-11-16 09:57:59.976943+00
user_a1f7df41e774f49b	default	\N	service	\N	f	[]	[]	[]	{}	2025-11-16 09:57:59.976943+00
user_64bf89db3d96f4fd	operator	\N	person	$argon2id$v=19$m=65536,t=3,p=4$mqF8xUh2FX4IafvRARoEuw$/VxlyZ4as2FMFNd+ceBtfq4BT1WW3TLCgaql/Rnpi3I	f	[]	[]	[]	{}	2025-11-16 09:58:00.41572+00
\.


--
-- Name: audit_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.audit_id_seq', 63, true);


--
-- Name: keys_number_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.keys_number_seq', 30, true);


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

\unrestrict 9JAlpnZdMuB2hLzvRW41VxL93FumAHHwHar78hReCWclzUflCNfWhgLGL2rlRO6

