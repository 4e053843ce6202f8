--
-- PostgreSQL database dump
--

\restrict 7hDlSVlaayePvNOVTc2hEV7F3BYNe9YD8isP28dTmjfzcHcQV8ESjpmSAcF2xVt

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
-- Name: announcements; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.announcements (
    subject text NOT NULL,
    until timestamp with time zone
);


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
-- Name: deliveries; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.deliveries (
    number bigint NOT NULL,
    id text NOT NULL,
    webhook text NOT NULL,
    type text NOT NULL,
    data json NOT NULL,
    created_at timestamp with time zone NOT NULL,
    due_at timestamp with time zone,
    attempts integer NOT NULL,
    is_delivered boolean NOT NULL,
    last_result text
);


--
-- Name: deliveries_number_seq; Type: SEQUENCE; Schema: public; Owner: -
--

CREATE SEQUENCE public.deliveries_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: deliveries_number_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: -
--

ALTER SEQUENCE public.deliveries_number_seq OWNED BY public.deliveries.number;


--
-- Name: end_users; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.end_users (
    key_id text NOT NULL,
    month timestamp with time zone NOT NULL,
    name text NOT NULL
);


--
-- Name: gateways; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.gateways (
    id text NOT NULL,
    applied bigint NOT NULL,
    lease_until double precision NOT NULL,
    knows_rules integer DEFAULT 1 NOT NULL,
    upstreams json,
    reported_at double precision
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
-- Name: handles; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.handles (
    number bigint NOT NULL,
    id text NOT NULL,
    holder_id text NOT NULL,
    upstream text NOT NULL,
    server text NOT NULL
);


--
-- Name: handles_number_seq; Type: SEQUENCE; Schema: public; Owner: -
--

CREATE SEQUENCE public.handles_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: handles_number_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: -
--

ALTER SEQUENCE public.handles_number_seq OWNED BY public.handles.number;


--
-- Name: invitations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.invitations (
    user_id text NOT NULL,
    digest bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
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
    end_user_limits json DEFAULT '{}'::json NOT NULL,
    track_end_users boolean DEFAULT false NOT NULL,
    tools json DEFAULT '[]'::json NOT NULL,
    identity json DEFAULT '{}'::json NOT NULL,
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
-- Name: last_refusals; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.last_refusals (
    key_id text NOT NULL,
    code text NOT NULL,
    at double precision NOT NULL,
    request_id text NOT NULL,
    address text,
    model text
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
    created_at timestamp with time zone NOT NULL,
    models json DEFAULT '[]'::json NOT NULL,
    limits json DEFAULT '{}'::json NOT NULL,
    tools json DEFAULT '[]'::json NOT NULL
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
    estimated_requests bigint NOT NULL,
    cached_tokens bigint DEFAULT '0'::bigint NOT NULL,
    cache_write_tokens bigint DEFAULT '0'::bigint NOT NULL,
    cost bigint DEFAULT '0'::bigint NOT NULL,
    costed_requests bigint DEFAULT '0'::bigint NOT NULL
);


--
-- Name: usage_parts; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.usage_parts (
    key_id text NOT NULL,
    hour timestamp with time zone NOT NULL,
    model text NOT NULL,
    project_id text NOT NULL,
    upstream text NOT NULL,
    end_user text NOT NULL,
    tool text NOT NULL,
    requests bigint NOT NULL,
    refusals bigint NOT NULL,
    input_tokens bigint NOT NULL,
    output_tokens bigint NOT NULL,
    estimated_requests bigint NOT NULL,
    cached_tokens bigint NOT NULL,
    cache_write_tokens bigint NOT NULL,
    cost bigint NOT NULL,
    costed_requests bigint NOT NULL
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
    tools json DEFAULT '[]'::json NOT NULL,
    was_turned_away boolean DEFAULT false NOT NULL,
    made_by_provider boolean DEFAULT false NOT NULL,
    granted_roles json DEFAULT '[]'::json NOT NULL,
    oidc_issuer text,
    oidc_subject text,
    signed_in_at timestamp with time zone,
    CONSTRAINT ck_users_kind CHECK ((kind = ANY (ARRAY['person'::text, 'service'::text]))),
    CONSTRAINT ck_users_service_password CHECK (((kind = 'person'::text) OR (password_hash IS NULL)))
);


--
-- Name: audit id; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.audit ALTER COLUMN id SET DEFAULT nextval('public.audit_id_seq'::regclass);


--
-- Name: deliveries number; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.deliveries ALTER COLUMN number SET DEFAULT nextval('public.deliveries_number_seq'::regclass);


--
-- Name: handles number; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.handles ALTER COLUMN number SET DEFAULT nextval('public.handles_number_seq'::regclass);


--
-- Name: keys number; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.keys ALTER COLUMN number SET DEFAULT nextval('public.keys_number_seq'::regclass);


--
-- Data for Name: announcements; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.announcements (subject, until) FROM stdin;
budget.warning:key_3d93285b5b85fd3b:tokens_per_day:1	2025-11-20 00:00:00+00
budget.spent:key_3d93285b5b85fd3b:tokens_per_day:1	2025-11-20 00:00:00+00
budget.warning:key_f287a7ee5be95c88:tokens_per_month:1	2025-12-19 00:00:00+00
budget.spent:key_f287a7ee5be95c88:tokens_per_month:1	2025-12-19 00:00:00+00
budget.warning:key_81cfe75805c57d75:cost_total:0.25	\N
budget.spent:key_81cfe75805c57d75:cost_total:0.25	\N
budget.warning:key_ff3c0271964a6542:requests_per_day:1	2025-11-20 00:00:00+00
budget.spent:key_ff3c0271964a6542:requests_per_day:1	2025-11-20 00:00:00+00
budget.warning:key_f160463e7cedfe77:cost_per_day:0.25	2025-11-20 00:00:00+00
budget.spent:key_f160463e7cedfe77:cost_per_day:0.25	2025-11-20 00:00:00+00
budget.warning:key_f5a1262615fb4239:cost_per_month:0.25	2025-12-19 00:00:00+00
budget.spent:key_f5a1262615fb4239:cost_per_month:0.25	2025-12-19 00:00:00+00
budget.warning:key_625b8549ea725d7f:requests_per_month:1	2025-12-19 00:00:00+00
budget.spent:key_625b8549ea725d7f:requests_per_month:1	2025-12-19 00:00:00+00
budget.warning:user_4f6cd5a4ed4a2060:tokens_per_day:1	2025-11-20 00:00:00+00
budget.spent:user_4f6cd5a4ed4a2060:tokens_per_day:1	2025-11-20 00:00:00+00
budget.warning:user_1a60de8f71c95829:cost_total:0.25	\N
budget.spent:user_1a60de8f71c95829:cost_total:0.25	\N
upstream.down:stays-down:http://127.0.0.1:41243	\N
key.expiring:key_605684099eac1391	2025-11-25 12:04:26.276635+00
budget.warning:user_5852d25db7588cf4:cost_per_month:0.25	2025-12-19 00:00:00+00
budget.spent:user_5852d25db7588cf4:cost_per_month:0.25	2025-12-19 00:00:00+00
budget.warning:user_1955f063ed6e23ce:cost_per_day:0.25	2025-11-20 00:00:00+00
budget.spent:user_1955f063ed6e23ce:cost_per_day:0.25	2025-11-20 00:00:00+00
budget.warning:user_d870c973f967e897:requests_per_day:1	2025-11-20 00:00:00+00
budget.spent:user_d870c973f967e897:requests_per_day:1	2025-11-20 00:00:00+00
budget.warning:project_07e453e1435a7120:tokens_per_day:1	2025-11-20 00:00:00+00
budget.spent:project_07e453e1435a7120:tokens_per_day:1	2025-11-20 00:00:00+00
budget.warning:project_d66d2c922f7b41d2:cost_per_month:0.25	2025-12-19 00:00:00+00
budget.spent:project_d66d2c922f7b41d2:cost_per_month:0.25	2025-12-19 00:00:00+00
budget.warning:project_7475d08ad4b8cf27:requests_per_day:1	2025-11-20 00:00:00+00
budget.spent:project_7475d08ad4b8cf27:requests_per_day:1	2025-11-20 00:00:00+00
budget.warning:project_79b6f20bd5158984:cost_per_day:0.25	2025-11-20 00:00:00+00
budget.spent:project_79b6f20bd5158984:cost_per_day:0.25	2025-11-20 00:00:00+00
budget.warning:project_a7c1289d68e8e4ce:cost_total:0.01	\N
budget.spent:project_a7c1289d68e8e4ce:cost_total:0.01	\N
budget.warning:project_a3b774163f2e4850:cost_total:0.25	\N
budget.spent:project_a3b774163f2e4850:cost_total:0.25	\N
budget.warning:project_6df6721f27c3e42e:cost_total:0.25	\N
budget.spent:project_6df6721f27c3e42e:cost_total:0.25	\N
budget.warning:key_605684099eac1391:requests_per_month:1	2025-12-19 00:00:00+00
budget.spent:key_605684099eac1391:requests_per_month:1	2025-12-19 00:00:00+00
budget.warning:user_e6713fa94630aab2:tokens_per_month:1	2025-12-19 00:00:00+00
budget.spent:user_e6713fa94630aab2:tokens_per_month:1	2025-12-19 00:00:00+00
\.


--
-- Data for Name: audit; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.audit (id, at, actor_id, actor, actor_key_id, address, action, target_id, before, after) FROM stdin;
1	2025-05-23 12:03:19.876755+00	\N	system	\N	\N	user.create	user_3561f4b267e8cc20	\N	{"id": "user_3561f4b267e8cc20", "username": "admin", "email": null, "kind": "person", "disabled": false, "has_password": true, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["admin"], "groups": [], "projects": [], "permissions": ["admin", "admin/read", "api_key/create", "api_key/create_global", "upstream/manage", "upstream/operator", "upstream/stored"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-23T12:03:19.876755Z"}
2	2025-05-23 12:03:19.876755+00	\N	system	\N	\N	user.create	user_a0868a57e592b15a	\N	{"id": "user_a0868a57e592b15a", "username": "default", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["default"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-23T12:03:19.876755Z"}
3	2025-05-23 12:03:19.876755+00	\N	system	\N	\N	key.create	key_63c95dd92b274e08	\N	{"id": "key_63c95dd92b274e08", "number": 1, "name": "First client key", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "05bB", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-23T12:03:19.876755Z", "created_by": "system", "parent_id": null, "rotated_at": "2025-05-23T12:03:19.876755Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
4	2025-05-23 12:03:19.876755+00	\N	system	\N	\N	signing_key.create	9167773a8dc5bf69	\N	{"algorithm": "RS256", "wait_seconds": 0}
5	2025-05-23 12:03:19.876755+00	\N	system	\N	\N	key.create	key_b2b18a257ed04df3	\N	{"id": "key_b2b18a257ed04df3", "number": 2, "name": "Admin key from the settings", "owner": "admin", "owner_id": "user_3561f4b267e8cc20", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "klmn", "scopes": ["*"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": true, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["*"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-23T12:03:19.876755Z", "created_by": "system", "parent_id": null, "rotated_at": "2025-05-23T12:03:19.876755Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
6	2025-05-23 12:03:21.99956+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	role.create	role_f7c7bb08b880a6cb	\N	{"id": "role_f7c7bb08b880a6cb", "name": "operators", "description": "L\\u00e4uft die GPUs \\ud83d\\udd27", "created_at": "2025-05-23T12:03:21.999560Z", "builtin": false, "permissions": ["api_key/create", "api_key/create_global", "upstream/operator"]}
7	2025-05-23 12:03:22.624074+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_bcab42cbf3094eec	\N	{"id": "user_bcab42cbf3094eec", "username": "developer", "email": "developer@example.com", "kind": "person", "disabled": false, "has_password": true, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-23T12:03:22.624074Z"}
8	2025-05-23 12:03:23.20305+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_c3ae5e3c9824d58b	\N	{"id": "user_c3ae5e3c9824d58b", "username": "auditor", "email": null, "kind": "person", "disabled": false, "has_password": true, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["viewer"], "groups": [], "projects": [], "permissions": ["admin/read"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-23T12:03:23.203050Z"}
9	2025-05-23 12:03:23.259358+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_0f02be2e726a47c1	\N	{"id": "user_0f02be2e726a47c1", "username": "ci", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": [], "groups": [], "projects": [], "permissions": [], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-23T12:03:23.259358Z"}
10	2025-05-23 12:03:23.288601+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_07159c1f1473ce08	\N	{"id": "user_07159c1f1473ce08", "username": "contractor", "email": null, "kind": "person", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-23T12:03:23.288601Z"}
11	2025-05-23 12:03:23.326329+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	group.create	group_6fd231a47c94ece8	\N	{"id": "group_6fd231a47c94ece8", "name": "platform", "description": "On call", "created_at": "2025-05-23T12:03:23.326329Z", "roles": ["operators"], "members": ["ci"]}
12	2025-05-23 12:03:23.441169+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_77bd8d22518bccd7	\N	{"id": "project_77bd8d22518bccd7", "name": "search", "description": "search", "created_at": "2025-05-23T12:03:23.441169Z", "members": ["contractor", "developer"], "models": [], "tools": [], "limits": {}}
13	2025-05-23 12:03:23.565208+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_1e7c1b61f81c8b71	\N	{"id": "project_1e7c1b61f81c8b71", "name": "support", "description": "support", "created_at": "2025-05-23T12:03:23.565208Z", "members": ["contractor", "developer"], "models": [], "tools": [], "limits": {}}
14	2025-05-23 12:03:23.661679+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_20c781fe6e72c431	\N	{"id": "key_20c781fe6e72c431", "number": 3, "name": "unused since the master secret changed", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "15eX", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-23T12:03:23.661679Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-05-23T12:03:23.661679Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
15	2025-05-23 12:03:23.722359+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_2819a4e4d4312ded	\N	{"id": "key_2819a4e4d4312ded", "number": 4, "name": "expired by date", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "lswc", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["expires_at", "scopes"], "admin_bounds": {"scopes": [], "expires_at": "2025-05-24T12:03:23.722359Z"}, "revealable": false, "expires_at": "2025-05-24T12:03:23.722359Z", "inactivity_days": null, "created_at": "2025-05-23T12:03:23.722359Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-05-23T12:03:23.722359Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
16	2025-05-23 12:03:23.783666+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_9f24d6f5a55fdfa7	\N	{"id": "key_9f24d6f5a55fdfa7", "number": 5, "name": "expired by inactivity", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "XyKc", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["inactivity_days", "scopes"], "admin_bounds": {"scopes": [], "inactivity_days": 7}, "revealable": false, "expires_at": null, "inactivity_days": 7, "created_at": "2025-05-23T12:03:23.783666Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-05-23T12:03:23.783666Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
17	2025-05-23 12:03:23.845858+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_f88a7d71e4a00e70	\N	{"id": "key_f88a7d71e4a00e70", "number": 6, "name": "overlap ended", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "67Z7", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-23T12:03:23.845858Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-05-23T12:03:23.845858Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
18	2025-05-23 12:03:23.905916+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.rotate	key_f88a7d71e4a00e70	{"last4": "67Z7", "rotated_at": "2025-05-23T12:03:23.845858Z", "overlap_ends_at": null, "overlap": null}	{"last4": "BbHL", "rotated_at": "2025-05-23T12:03:23.905916Z", "overlap_ends_at": "2025-05-23T13:03:23.905916Z", "overlap": 3600.0}
20	2025-05-23 12:03:24.136771+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_2735f0a990a68fed	\N	{"id": "key_2735f0a990a68fed", "number": 8, "name": "moved to the new master secret", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "9waK", "scopes": ["chat"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["chat"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-23T12:03:24.136771Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-05-23T12:03:24.136771Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
21	2025-05-23 12:03:24.416165+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_3b97fe67ca9927bd	\N	{"id": "key_3b97fe67ca9927bd", "number": 9, "name": "cost_total spent long ago", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "KXq3", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"cost_total": 0.25}, "end_user_limits": {}, "track_end_users": true, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"cost_total": 0.25}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-23T12:03:24.416165Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-05-23T12:03:24.416165Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
22	2025-05-23 12:03:24.544277+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_4d2397fa756755b1	\N	{"id": "key_4d2397fa756755b1", "number": 10, "name": "cost_per_month spent long ago", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "de3l", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"cost_per_month": 0.25}, "end_user_limits": {}, "track_end_users": true, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"cost_per_month": 0.25}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-23T12:03:24.544277Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-05-23T12:03:24.544277Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
19	2025-05-23 12:03:24.036706+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.import	key_df8eb30aa140d0d6	\N	{"expires_at": null, "name": "imported by SHA-256 long ago", "owner_id": "user_a0868a57e592b15a", "project_id": null, "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}}
23	2025-05-23 12:03:24.674522+00	\N	system	\N	127.0.0.1	user.create	user_6234bf017605bb75	\N	{"id": "user_6234bf017605bb75", "username": "on-leave", "email": "on-leave@example.com", "kind": "person", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": "subject of on-leave", "signed_in_at": "2025-05-23T12:03:24.674522Z", "roles": [], "groups": [], "projects": [], "permissions": [], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-05-23T12:03:24.674522Z"}
24	2025-05-23 12:03:24.674522+00	\N	system	\N	127.0.0.1	user.edit	user_6234bf017605bb75	{"roles": [], "permissions": []}	{"roles": ["user"], "permissions": ["api_key/create", "api_key/create_global"]}
25	2025-05-23 12:03:24.674522+00	user_6234bf017605bb75	on-leave	\N	127.0.0.1	login.success	user_6234bf017605bb75	\N	\N
26	2025-05-23 12:03:24.846794+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_7c8eaefc1fbe12d5	\N	{"id": "key_7c8eaefc1fbe12d5", "number": 11, "name": "sign-in too old", "owner": "on-leave", "owner_id": "user_6234bf017605bb75", "owner_email": "on-leave@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Bhra", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-23T12:03:24.846794Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-05-23T12:03:24.846794Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
27	2025-05-24 12:03:30.795536+00	\N	system	\N	\N	signing_key.create	40b9684edb01db04	\N	{"algorithm": "EdDSA", "wait_seconds": 0}
28	2025-05-24 12:03:31.746749+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_92c195cea3115d06	\N	{"id": "key_92c195cea3115d06", "number": 12, "name": "copy kept under the previous master secret", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "tg1u", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": true, "expires_at": null, "inactivity_days": null, "created_at": "2025-05-24T12:03:31.746749Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-05-24T12:03:31.746749Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
29	2025-05-24 12:03:31.872844+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.reveal	key_92c195cea3115d06	\N	\N
30	2025-11-19 10:03:40.065422+00	\N	system	\N	\N	master_secret.change	settings	{"fingerprint": "5e26dff9200a3bd3"}	{"fingerprint": "c76d26408025e154"}
31	2025-11-19 10:03:40.065422+00	\N	system	\N	\N	signing_key.create	01f2acf9284faf44	\N	{"algorithm": "ES256", "wait_seconds": 0}
32	2025-11-19 10:03:41.902651+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_0e366811b03ebe7e	\N	{"id": "key_0e366811b03ebe7e", "number": 13, "name": "copy kept under the present master secret", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "0gEH", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": true, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T10:03:41.902651Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T10:03:41.902651Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
33	2025-11-19 10:03:42.092184+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.reveal	key_0e366811b03ebe7e	\N	\N
34	2025-11-19 10:03:42.158352+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	signing_key.create	137ad34f5065fcca	\N	{"algorithm": "ES256", "wait_seconds": 0}
35	2025-11-19 12:03:50.614799+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_4115bc2e3ef30426	\N	{"id": "key_4115bc2e3ef30426", "number": 14, "name": "plain", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "EQyX", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {"team": "B\\u00fcro \\u691c\\u7d22 \\ud83d\\udd11", "cost": 1.5, "tags": ["a", null, true], "more": {"n": 1}}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:50.614799Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:50.614799Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
36	2025-11-19 12:03:51.233355+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_ca2c89579deff559	\N	{"id": "key_ca2c89579deff559", "number": 15, "name": "test", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "test", "status": "active", "status_reason": null, "prefix": "gw_test_", "last4": "zhCp", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:51.233355Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:51.233355Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
116	2025-11-19 12:04:07.08097+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_79b6f20bd5158984	\N	{"id": "project_79b6f20bd5158984", "name": "cost_per_day", "description": "", "created_at": "2025-11-19T12:04:07.080970Z", "members": ["ci"], "models": [], "tools": [], "limits": {"cost_per_day": 0.25}}
37	2025-11-19 12:03:51.372447+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_5ceed9ebbd5cbee9	\N	{"id": "key_5ceed9ebbd5cbee9", "number": 16, "name": "staging", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "staging", "status": "active", "status_reason": null, "prefix": "gw_staging_", "last4": "vdnK", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:51.372447Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:51.372447Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
38	2025-11-19 12:03:51.497226+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_4b2ebe8cbd6cbe91	\N	{"id": "key_4b2ebe8cbd6cbe91", "number": 17, "name": "dev", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "dev", "status": "active", "status_reason": null, "prefix": "gw_dev_", "last4": "NaR1", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:51.497226Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:51.497226Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
39	2025-11-19 12:03:51.613185+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_5a5753c605dce75a	\N	{"id": "key_5a5753c605dce75a", "number": 18, "name": "scopes, models and dates", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "QPgS", "scopes": ["write:chat", "read:models"], "models": ["qwen-*"], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["expires_at", "inactivity_days", "models", "scopes"], "admin_bounds": {"scopes": ["write:chat", "read:models"], "models": ["qwen-*"], "expires_at": "2085-11-04T12:03:51.613185Z", "inactivity_days": 36500}, "revealable": false, "expires_at": "2085-11-04T12:03:51.613185Z", "inactivity_days": 36500, "created_at": "2025-11-19T12:03:51.613185Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:51.613185Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
40	2025-11-19 12:03:51.770912+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_cceb620d46295896	\N	{"id": "key_cceb620d46295896", "number": 19, "name": "from this address", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "jVlI", "scopes": [], "models": [], "tools": [], "ip_allowlist": ["127.0.0.1", "2001:db8::/32"], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["ip_allowlist", "scopes"], "admin_bounds": {"scopes": [], "ip_allowlist": ["127.0.0.1", "2001:db8::/32"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:51.770912Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:51.770912Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
41	2025-11-19 12:03:51.902758+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_8b0206a24b04d7ae	\N	{"id": "key_8b0206a24b04d7ae", "number": 20, "name": "from other addresses", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "sL3B", "scopes": [], "models": [], "tools": [], "ip_allowlist": ["192.0.2.0/24"], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["ip_allowlist", "scopes"], "admin_bounds": {"scopes": [], "ip_allowlist": ["192.0.2.0/24"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:51.902758Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:51.902758Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
42	2025-11-19 12:03:52.008373+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_dacd4f26681acc48	\N	{"id": "key_dacd4f26681acc48", "number": 21, "name": "no referrer", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Xsj9", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": ["*.example.com"], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["referrers", "scopes"], "admin_bounds": {"scopes": [], "referrers": ["*.example.com"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:52.008373Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:52.008373Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
43	2025-11-19 12:03:52.103283+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_71628babacb53a12	\N	{"id": "key_71628babacb53a12", "number": 22, "name": "search", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": "search", "project_id": "project_77bd8d22518bccd7", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "PGLE", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:52.103283Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:52.103283Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
134	2025-11-19 12:04:10.032083+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_69b59db2c6019ff1	\N	{"id": "project_69b59db2c6019ff1", "name": "lab", "description": "", "created_at": "2025-11-19T12:04:10.032083Z", "members": ["training"], "models": ["qwen-*", "flat", "smart"], "tools": [], "limits": {"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}}
44	2025-11-19 12:03:52.290733+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_4538718b957347a9	\N	{"id": "key_4538718b957347a9", "number": 23, "name": "support", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": "support", "project_id": "project_1e7c1b61f81c8b71", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "nGrl", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:52.290733Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:52.290733Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
45	2025-11-19 12:03:52.507426+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_96cda655f6aec8f6	\N	{"id": "key_96cda655f6aec8f6", "number": 24, "name": "privileged", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "JDZ5", "scopes": ["operator"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["operator"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:52.507426Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:52.507426Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
46	2025-11-19 12:03:52.715227+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_365180b2493e0126	\N	{"id": "key_365180b2493e0126", "number": 25, "name": "concurrent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "b5Ci", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"concurrent": 2}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"concurrent": 2}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:52.715227Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:52.715227Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
47	2025-11-19 12:03:52.870711+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_c4bc2820cbe92b76	\N	{"id": "key_c4bc2820cbe92b76", "number": 26, "name": "requests_per_minute", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "3dru", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"requests_per_minute": 1}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"requests_per_minute": 1}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:52.870711Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:52.870711Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
48	2025-11-19 12:03:52.974942+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_625b8549ea725d7f	\N	{"id": "key_625b8549ea725d7f", "number": 27, "name": "requests_per_month spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Abay", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"requests_per_month": 1}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"requests_per_month": 1}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:52.974942Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:52.974942Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
49	2025-11-19 12:03:53.145577+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_fadf01ebc19ee7a1	\N	{"id": "key_fadf01ebc19ee7a1", "number": 28, "name": "tokens_per_minute", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "jQvD", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"tokens_per_minute": 1}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"tokens_per_minute": 1}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:53.145577Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:53.145577Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
50	2025-11-19 12:03:53.23784+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_f287a7ee5be95c88	\N	{"id": "key_f287a7ee5be95c88", "number": 29, "name": "tokens_per_month spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "zrFj", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"tokens_per_month": 1}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"tokens_per_month": 1}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:53.237840Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:53.237840Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
51	2025-11-19 12:03:53.369287+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_78d83f85c2013aa9	\N	{"id": "user_78d83f85c2013aa9", "username": "batch", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": ["chat"], "models": ["qwen-7b"], "tools": [], "ip_allowlist": ["127.0.0.0/8"], "limits": {"requests_per_month": 2}, "created_at": "2025-11-19T12:03:53.369287Z"}
52	2025-11-19 12:03:53.516206+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_31717e46b82cf351	\N	{"id": "key_31717e46b82cf351", "number": 30, "name": "bound by its owner", "owner": "batch", "owner_id": "user_78d83f85c2013aa9", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "jATr", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:53.516206Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:53.516206Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
53	2025-11-19 12:03:53.687147+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_a1b87acba5e1cb48	\N	{"id": "key_a1b87acba5e1cb48", "number": 31, "name": "disabled", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "9w5V", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:53.687147Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:53.687147Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
54	2025-11-19 12:03:53.795898+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.disable	key_a1b87acba5e1cb48	{"status": "active", "status_reason": null}	{"status": "disabled", "status_reason": "disabled_by_admin"}
55	2025-11-19 12:03:53.931018+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_f43093dc51a019e9	\N	{"id": "key_f43093dc51a019e9", "number": 32, "name": "revoked", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "zxa2", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:53.931018Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:53.931018Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
56	2025-11-19 12:03:54.014608+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.revoke	key_f43093dc51a019e9	{"status": "active"}	{"status": "revoked"}
57	2025-11-19 12:03:54.216711+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_8c4a0f358525875f	\N	{"id": "key_8c4a0f358525875f", "number": 33, "name": "leaked", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "ztcO", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:54.216711Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:54.216711Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
58	2025-11-19 12:03:54.366479+00	\N	holder	\N	127.0.0.1	key.revoke	key_8c4a0f358525875f	{"status": "active", "status_reason": null}	{"status": "revoked", "status_reason": "leaked"}
59	2025-11-19 12:03:54.493507+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_d377cd4bf3e5ff91	\N	{"id": "key_d377cd4bf3e5ff91", "number": 34, "name": "deleted", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "j9i9", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:54.493507Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:54.493507Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
60	2025-11-19 12:03:54.736626+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.delete	key_d377cd4bf3e5ff91	{"id": "key_d377cd4bf3e5ff91", "number": 34, "name": "deleted", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "j9i9", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:54.493507Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:54.493507Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}	\N
61	2025-11-19 12:03:54.908476+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_172c4a5d7127cf6e	\N	{"id": "key_172c4a5d7127cf6e", "number": 35, "name": "left its project", "owner": "contractor", "owner_id": "user_07159c1f1473ce08", "owner_email": null, "project": "search", "project_id": "project_77bd8d22518bccd7", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "23PB", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:54.908476Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:54.908476Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
62	2025-11-19 12:03:55.039333+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.edit	project_77bd8d22518bccd7	{"members": ["contractor", "developer"]}	{"members": ["developer"]}
63	2025-11-19 12:03:55.039333+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.expire	key_172c4a5d7127cf6e	{"status": "active", "status_reason": null}	{"status": "expired", "status_reason": "left_project"}
64	2025-11-19 12:03:55.330683+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_3a98d645db384231	\N	{"id": "key_3a98d645db384231", "number": 36, "name": "lost the permission", "owner": "contractor", "owner_id": "user_07159c1f1473ce08", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "qgTB", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:55.330683Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:55.330683Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
65	2025-11-19 12:03:55.45928+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.edit	user_07159c1f1473ce08	{"roles": ["user"], "permissions": ["api_key/create", "api_key/create_global"]}	{"roles": [], "permissions": []}
66	2025-11-19 12:03:55.45928+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.expire	key_3a98d645db384231	{"status": "active", "status_reason": null}	{"status": "expired", "status_reason": "permission_lost"}
67	2025-11-19 12:03:55.750772+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_a7f7f460f4dc790c	\N	{"id": "user_a7f7f460f4dc790c", "username": "retired-job", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-19T12:03:55.750772Z"}
68	2025-11-19 12:03:55.881102+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_5c926b2188ff07bd	\N	{"id": "key_5c926b2188ff07bd", "number": 37, "name": "owner disabled", "owner": "retired-job", "owner_id": "user_a7f7f460f4dc790c", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "g5W3", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:55.881102Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:55.881102Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
69	2025-11-19 12:03:56.007228+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.edit	user_a7f7f460f4dc790c	{"disabled": false}	{"disabled": true}
70	2025-11-19 12:03:57.262297+00	user_bcab42cbf3094eec	developer	\N	127.0.0.1	login.success	user_bcab42cbf3094eec	\N	\N
71	2025-11-19 12:03:57.38111+00	user_bcab42cbf3094eec	developer	\N	127.0.0.1	key.create	key_3c7f090f24666055	\N	{"id": "key_3c7f090f24666055", "number": 38, "name": "disabled by its owner", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "s5xc", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "admin_bounds": {}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:57.381110Z", "created_by": "user_bcab42cbf3094eec", "parent_id": null, "rotated_at": "2025-11-19T12:03:57.381110Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
72	2025-11-19 12:03:57.634703+00	user_bcab42cbf3094eec	developer	\N	127.0.0.1	key.disable	key_3c7f090f24666055	{"status": "active", "status_reason": null}	{"status": "disabled", "status_reason": "disabled_by_owner"}
73	2025-11-19 12:03:57.845654+00	user_bcab42cbf3094eec	developer	\N	127.0.0.1	key.create	key_b57563eb77bf9422	\N	{"id": "key_b57563eb77bf9422", "number": 39, "name": "revoked parent", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "mIMF", "scopes": ["api_keys", "chat"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "admin_bounds": {}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:57.845654Z", "created_by": "user_bcab42cbf3094eec", "parent_id": null, "rotated_at": "2025-11-19T12:03:57.845654Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
74	2025-11-19 12:03:58.027733+00	user_bcab42cbf3094eec	developer	key_b57563eb77bf9422	127.0.0.1	key.create	key_44b6bea5852369f3	\N	{"id": "key_44b6bea5852369f3", "number": 40, "name": "revoked parent's child", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "HMCg", "scopes": ["chat"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "admin_bounds": {}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:58.027733Z", "created_by": "user_bcab42cbf3094eec", "parent_id": "key_b57563eb77bf9422", "rotated_at": "2025-11-19T12:03:58.027733Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
75	2025-11-19 12:03:58.298694+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.revoke	key_44b6bea5852369f3	{"status": "active", "status_reason": null}	{"status": "revoked", "status_reason": "ancestor_revoked"}
76	2025-11-19 12:03:58.298694+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.revoke	key_b57563eb77bf9422	{"status": "active"}	{"status": "revoked"}
77	2025-11-19 12:03:58.588719+00	user_bcab42cbf3094eec	developer	\N	127.0.0.1	key.create	key_329dd103d83931b9	\N	{"id": "key_329dd103d83931b9", "number": 41, "name": "live parent", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "nUir", "scopes": ["api_keys", "chat"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "admin_bounds": {}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:58.588719Z", "created_by": "user_bcab42cbf3094eec", "parent_id": null, "rotated_at": "2025-11-19T12:03:58.588719Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
78	2025-11-19 12:03:58.744537+00	user_bcab42cbf3094eec	developer	key_329dd103d83931b9	127.0.0.1	key.create	key_b424f2117e1a0c2a	\N	{"id": "key_b424f2117e1a0c2a", "number": 42, "name": "live parent's child", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "kayi", "scopes": ["chat"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "admin_bounds": {}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:58.744537Z", "created_by": "user_bcab42cbf3094eec", "parent_id": "key_329dd103d83931b9", "rotated_at": "2025-11-19T12:03:58.744537Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
79	2025-11-19 12:03:58.895142+00	user_bcab42cbf3094eec	developer	\N	127.0.0.1	login.end	user_bcab42cbf3094eec	\N	\N
80	2025-11-19 12:03:58.959082+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_a3df9c595a3dc059	\N	{"id": "key_a3df9c595a3dc059", "number": 43, "name": "secret in its overlap", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "RVGG", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:58.959082Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:58.959082Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
81	2025-11-19 12:03:59.093144+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.rotate	key_a3df9c595a3dc059	{"last4": "RVGG", "rotated_at": "2025-11-19T12:03:58.959082Z", "overlap_ends_at": null, "overlap": null}	{"last4": "HsNB", "rotated_at": "2025-11-19T12:03:59.093144Z", "overlap_ends_at": "2085-11-04T12:03:59.093144Z", "overlap": 1892160000.0}
82	2025-11-19 12:03:59.294384+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_5c6a98d0c07e5859	\N	{"id": "key_5c6a98d0c07e5859", "number": 44, "name": "secret rotated away", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "RsGp", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:03:59.294384Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:03:59.294384Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
83	2025-11-19 12:03:59.454721+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.rotate	key_5c6a98d0c07e5859	{"last4": "RsGp", "rotated_at": "2025-11-19T12:03:59.294384Z"}	{"last4": "MoxY", "rotated_at": "2025-11-19T12:03:59.454721Z"}
87	2025-11-19 12:04:00.64243+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.rotate	key_9e53e9f5ed94276d	{"last4": "mxwg", "rotated_at": "2025-11-19T12:04:00.343318Z", "overlap_ends_at": null, "overlap": null}	{"last4": "KeFD", "rotated_at": "2025-11-19T12:04:00.642430Z", "overlap_ends_at": "2085-11-04T12:04:00.642430Z", "overlap": 1892160000.0}
90	2025-11-19 12:04:01.235342+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.import	key_954b84610ae66b0f	\N	{"expires_at": null, "name": "imported by secret, unused", "owner_id": "user_a0868a57e592b15a", "project_id": null, "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}}
94	2025-11-19 12:04:02.892147+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_f4da0df80c91152a	\N	{"id": "user_f4da0df80c91152a", "username": "scripts", "email": null, "kind": "person", "disabled": false, "has_password": true, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-19T12:04:02.892147Z"}
95	2025-11-19 12:04:03.054385+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_30d58aac7174359b	\N	{"id": "key_30d58aac7174359b", "number": 51, "name": "h2ogpte", "owner": "scripts", "owner_id": "user_f4da0df80c91152a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "q0Vf", "scopes": ["*"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["*"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:03.054385Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:03.054385Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
96	2025-11-19 12:04:03.165856+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_1790646f035f4869	\N	{"id": "user_1790646f035f4869", "username": "mcp@example.com", "email": "mcp@example.com", "kind": "person", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-19T12:04:03.165856Z"}
97	2025-11-19 12:04:03.309434+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_6489da49f5082598	\N	{"id": "project_6489da49f5082598", "name": "tools", "description": "", "created_at": "2025-11-19T12:04:03.309434Z", "members": [], "models": [], "tools": [], "limits": {}}
98	2025-11-19 12:04:03.414019+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.edit	project_6489da49f5082598	{"members": []}	{"members": ["mcp@example.com"]}
100	2025-11-19 12:04:04.245449+00	user_f4da0df80c91152a	scripts	\N	127.0.0.1	login.success	user_f4da0df80c91152a	\N	\N
168	2025-11-19 12:04:14.714213+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.invite	user_93bab47f52ef874c	\N	{"expires_at": "2025-12-19T12:04:14Z"}
84	2025-11-19 12:04:00.038726+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_9e53e9f5ed94276d	\N	{"id": "key_9e53e9f5ed94276d", "number": 45, "name": "overlap cut short", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "BktJ", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:00.038726Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:00.038726Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
85	2025-11-19 12:04:00.190786+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_2980ada719bc8a3f	\N	{"id": "key_2980ada719bc8a3f", "number": 46, "name": "rotator", "owner": "admin", "owner_id": "user_3561f4b267e8cc20", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "g3fV", "scopes": ["*", "admin"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": true, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["*", "admin"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:00.190786Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:00.190786Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
86	2025-11-19 12:04:00.343318+00	user_3561f4b267e8cc20	admin	key_2980ada719bc8a3f	127.0.0.1	key.rotate	key_9e53e9f5ed94276d	{"last4": "BktJ", "rotated_at": "2025-11-19T12:04:00.038726Z"}	{"last4": "mxwg", "rotated_at": "2025-11-19T12:04:00.343318Z"}
88	2025-11-19 12:04:00.977467+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.end_overlap	key_9e53e9f5ed94276d	\N	\N
89	2025-11-19 12:04:00.977467+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.revoke	key_2980ada719bc8a3f	{"status": "active"}	{"status": "revoked"}
91	2025-11-19 12:04:01.41073+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.import	key_996d2e017ca8c7ab	\N	{"expires_at": null, "name": "imported by secret, used", "owner_id": "user_a0868a57e592b15a", "project_id": null, "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}}
92	2025-11-19 12:04:01.63705+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.import	key_a233b5338ad4fd07	\N	{"expires_at": null, "name": "imported by SHA-256, unused", "owner_id": "user_a0868a57e592b15a", "project_id": null, "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}}
93	2025-11-19 12:04:01.792596+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.import	key_f37552d304733c09	\N	{"expires_at": null, "name": "imported by SHA-256, used", "owner_id": "user_a0868a57e592b15a", "project_id": null, "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}}
99	2025-11-19 12:04:03.572386+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_cd3d55c4aee31680	\N	{"id": "key_cd3d55c4aee31680", "number": 52, "name": "MCP key", "owner": "mcp@example.com", "owner_id": "user_1790646f035f4869", "owner_email": "mcp@example.com", "project": "tools", "project_id": "project_6489da49f5082598", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_", "last4": "nuMw", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:03.572386Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:03.572386Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
103	2025-11-19 12:04:04.560976+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_d870c973f967e897	\N	{"id": "user_d870c973f967e897", "username": "requests_per_day", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {"requests_per_day": 1}, "created_at": "2025-11-19T12:04:04.560976Z"}
104	2025-11-19 12:04:04.652683+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_7475d08ad4b8cf27	\N	{"id": "project_7475d08ad4b8cf27", "name": "requests_per_day", "description": "", "created_at": "2025-11-19T12:04:04.652683Z", "members": ["ci"], "models": [], "tools": [], "limits": {"requests_per_day": 1}}
105	2025-11-19 12:04:04.871854+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_ff3c0271964a6542	\N	{"id": "key_ff3c0271964a6542", "number": 55, "name": "key's requests_per_day spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "a4wj", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"requests_per_day": 1}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"requests_per_day": 1}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:04.871854Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:04.871854Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
106	2025-11-19 12:04:05.040164+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_cf449bb2bcef8e7b	\N	{"id": "key_cf449bb2bcef8e7b", "number": 56, "name": "owner's requests_per_day spent", "owner": "requests_per_day", "owner_id": "user_d870c973f967e897", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "8YPh", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:05.040164Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:05.040164Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
101	2025-11-19 12:04:04.291452+00	user_f4da0df80c91152a	scripts	\N	127.0.0.1	key.create	key_0771e141a2c9f1bd	\N	{"id": "key_0771e141a2c9f1bd", "number": 53, "name": "langgraph", "owner": "scripts", "owner_id": "user_f4da0df80c91152a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "ak_live_", "last4": "MGyd", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": [], "admin_bounds": {}, "revealable": false, "expires_at": "2125-10-26T12:04:04.291452Z", "inactivity_days": null, "created_at": "2025-11-19T12:04:04.291452Z", "created_by": "user_f4da0df80c91152a", "parent_id": null, "rotated_at": "2025-11-19T12:04:04.291452Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
102	2025-11-19 12:04:04.407559+00	user_f4da0df80c91152a	scripts	key_30d58aac7174359b	127.0.0.1	key.create	key_91afb0ae2d7037f9	\N	{"id": "key_91afb0ae2d7037f9", "number": 54, "name": "gatewayz", "owner": "scripts", "owner_id": "user_f4da0df80c91152a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Gvli", "scopes": ["write:chat"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"requests_per_month": 1000}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {"gatewayz_scope_permissions": {"written": {"write": ["chat"]}, "scopes": ["write:chat"]}}, "has_admin_rights": false, "set_by_admin": [], "admin_bounds": {}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:04.407559Z", "created_by": "user_f4da0df80c91152a", "parent_id": "key_30d58aac7174359b", "rotated_at": "2025-11-19T12:04:04.407559Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
135	2025-11-19 12:04:10.282462+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_900434ad6d71efcd	\N	{"id": "key_900434ad6d71efcd", "number": 75, "name": "every limit", "owner": "training", "owner_id": "user_db287ae7fefb3998", "owner_email": null, "project": "lab", "project_id": "project_69b59db2c6019ff1", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "xwiM", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}, "end_user_limits": {"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["end_user_limits", "limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}, "end_user_limits": {"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:10.282462Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:10.282462Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
136	2025-11-19 12:04:10.695496+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_77460436ea2de3ac	\N	{"id": "key_77460436ea2de3ac", "number": 76, "name": "a budget of zero", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "vlNi", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"cost_total": 0}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"cost_total": 0}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:10.695496Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:10.695496Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
137	2025-11-19 12:04:10.813566+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_a3b774163f2e4850	\N	{"id": "project_a3b774163f2e4850", "name": "pilot", "description": "", "created_at": "2025-11-19T12:04:10.813566Z", "members": ["ci"], "models": [], "tools": [], "limits": {"cost_total": 0.25}}
140	2025-11-19 12:04:11.326912+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_44f221d3029822e7	\N	{"id": "key_44f221d3029822e7", "number": 78, "name": "stayed", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": "pilot", "project_id": "project_a3b774163f2e4850", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "i038", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:11.326912Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:11.326912Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
141	2025-11-19 12:04:11.425266+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_806440a56fdbb4e1	\N	{"id": "key_806440a56fdbb4e1", "number": 79, "name": "tracks end users", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "MOwi", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": true, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:11.425266Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:11.425266Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
142	2025-11-19 12:04:11.624876+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_14b079fd351e4505	\N	{"id": "key_14b079fd351e4505", "number": 80, "name": "all its end users", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "gN3v", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {"requests_per_day": 2}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["end_user_limits", "scopes"], "admin_bounds": {"scopes": [], "end_user_limits": {"requests_per_day": 2}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:11.624876Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:11.624876Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
169	2025-11-19 12:04:14.754785+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_ef9454c7f05372e1	\N	{"id": "user_ef9454c7f05372e1", "username": "newcomer", "email": null, "kind": "person", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-19T12:04:14.754785Z"}
107	2025-11-19 12:04:05.210584+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_d073f38aa2b730f1	\N	{"id": "key_d073f38aa2b730f1", "number": 57, "name": "project's requests_per_day spent", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": "requests_per_day", "project_id": "project_7475d08ad4b8cf27", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "RPar", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:05.210584Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:05.210584Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
108	2025-11-19 12:04:05.471047+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_bbd74c24e34fbf69	\N	{"id": "key_bbd74c24e34fbf69", "number": 58, "name": "end user's requests_per_day spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "mEtp", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {"requests_per_day": 1}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["end_user_limits", "scopes"], "admin_bounds": {"scopes": [], "end_user_limits": {"requests_per_day": 1}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:05.471047Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:05.471047Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
109	2025-11-19 12:04:05.750238+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_4f6cd5a4ed4a2060	\N	{"id": "user_4f6cd5a4ed4a2060", "username": "tokens_per_day", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {"tokens_per_day": 1}, "created_at": "2025-11-19T12:04:05.750238Z"}
110	2025-11-19 12:04:05.88823+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_07e453e1435a7120	\N	{"id": "project_07e453e1435a7120", "name": "tokens_per_day", "description": "", "created_at": "2025-11-19T12:04:05.888230Z", "members": ["ci"], "models": [], "tools": [], "limits": {"tokens_per_day": 1}}
111	2025-11-19 12:04:06.166127+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_3d93285b5b85fd3b	\N	{"id": "key_3d93285b5b85fd3b", "number": 59, "name": "key's tokens_per_day spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "NBSF", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"tokens_per_day": 1}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"tokens_per_day": 1}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:06.166127Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:06.166127Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
112	2025-11-19 12:04:06.335645+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_ea910c60202f5715	\N	{"id": "key_ea910c60202f5715", "number": 60, "name": "owner's tokens_per_day spent", "owner": "tokens_per_day", "owner_id": "user_4f6cd5a4ed4a2060", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "dWEd", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:06.335645Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:06.335645Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
113	2025-11-19 12:04:06.533849+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_024fbe521c0e3a8e	\N	{"id": "key_024fbe521c0e3a8e", "number": 61, "name": "project's tokens_per_day spent", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": "tokens_per_day", "project_id": "project_07e453e1435a7120", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "4MH8", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:06.533849Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:06.533849Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
114	2025-11-19 12:04:06.722445+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_f7645da7e607ebb1	\N	{"id": "key_f7645da7e607ebb1", "number": 62, "name": "end user's tokens_per_day spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "sr3F", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {"tokens_per_day": 1}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["end_user_limits", "scopes"], "admin_bounds": {"scopes": [], "end_user_limits": {"tokens_per_day": 1}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:06.722445Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:06.722445Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
115	2025-11-19 12:04:06.923643+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_1955f063ed6e23ce	\N	{"id": "user_1955f063ed6e23ce", "username": "cost_per_day", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {"cost_per_day": 0.25}, "created_at": "2025-11-19T12:04:06.923643Z"}
117	2025-11-19 12:04:07.273464+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_f160463e7cedfe77	\N	{"id": "key_f160463e7cedfe77", "number": 63, "name": "key's cost_per_day spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "xTvO", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"cost_per_day": 0.25}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"cost_per_day": 0.25}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:07.273464Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:07.273464Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
118	2025-11-19 12:04:07.426829+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_249e7778f8c1b170	\N	{"id": "key_249e7778f8c1b170", "number": 64, "name": "owner's cost_per_day spent", "owner": "cost_per_day", "owner_id": "user_1955f063ed6e23ce", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "sPKi", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:07.426829Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:07.426829Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
119	2025-11-19 12:04:07.620183+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_4d2445e8745f51ce	\N	{"id": "key_4d2445e8745f51ce", "number": 65, "name": "project's cost_per_day spent", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": "cost_per_day", "project_id": "project_79b6f20bd5158984", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "oZSP", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:07.620183Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:07.620183Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
120	2025-11-19 12:04:07.780878+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_e5e36aa8356ecd82	\N	{"id": "key_e5e36aa8356ecd82", "number": 66, "name": "end user's cost_per_day spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "NW65", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {"cost_per_day": 0.25}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["end_user_limits", "scopes"], "admin_bounds": {"scopes": [], "end_user_limits": {"cost_per_day": 0.25}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:07.780878Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:07.780878Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
121	2025-11-19 12:04:07.978583+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_5852d25db7588cf4	\N	{"id": "user_5852d25db7588cf4", "username": "cost_per_month", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {"cost_per_month": 0.25}, "created_at": "2025-11-19T12:04:07.978583Z"}
122	2025-11-19 12:04:08.112285+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_d66d2c922f7b41d2	\N	{"id": "project_d66d2c922f7b41d2", "name": "cost_per_month", "description": "", "created_at": "2025-11-19T12:04:08.112285Z", "members": ["ci"], "models": [], "tools": [], "limits": {"cost_per_month": 0.25}}
123	2025-11-19 12:04:08.413159+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_f5a1262615fb4239	\N	{"id": "key_f5a1262615fb4239", "number": 67, "name": "key's cost_per_month spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "rMIc", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"cost_per_month": 0.25}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"cost_per_month": 0.25}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:08.413159Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:08.413159Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
124	2025-11-19 12:04:08.580585+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_d19f0be3bc14896d	\N	{"id": "key_d19f0be3bc14896d", "number": 68, "name": "owner's cost_per_month spent", "owner": "cost_per_month", "owner_id": "user_5852d25db7588cf4", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "QJdY", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:08.580585Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:08.580585Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
170	2025-11-19 12:04:14.830974+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.invite	user_ef9454c7f05372e1	\N	{"expires_at": "2025-12-19T12:04:14Z"}
171	2025-11-19 12:04:15.778845+00	user_93bab47f52ef874c	intern	\N	127.0.0.1	user.password	user_93bab47f52ef874c	\N	\N
172	2025-11-19 12:04:15.778845+00	user_93bab47f52ef874c	intern	\N	127.0.0.1	user.edit	user_93bab47f52ef874c	{"has_password": false}	{"has_password": true}
173	2025-11-19 12:04:15.778845+00	user_93bab47f52ef874c	intern	\N	127.0.0.1	login.success	user_93bab47f52ef874c	\N	\N
125	2025-11-19 12:04:08.746566+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_30cf433dae0243e9	\N	{"id": "key_30cf433dae0243e9", "number": 69, "name": "project's cost_per_month spent", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": "cost_per_month", "project_id": "project_d66d2c922f7b41d2", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "MUit", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:08.746566Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:08.746566Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
126	2025-11-19 12:04:08.933613+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_520ab4d6e10919e7	\N	{"id": "key_520ab4d6e10919e7", "number": 70, "name": "end user's cost_per_month spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "2gNn", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {"cost_per_month": 0.25}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["end_user_limits", "scopes"], "admin_bounds": {"scopes": [], "end_user_limits": {"cost_per_month": 0.25}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:08.933613Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:08.933613Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
127	2025-11-19 12:04:09.122692+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_1a60de8f71c95829	\N	{"id": "user_1a60de8f71c95829", "username": "cost_total", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {"cost_total": 0.25}, "created_at": "2025-11-19T12:04:09.122692Z"}
128	2025-11-19 12:04:09.196434+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_6df6721f27c3e42e	\N	{"id": "project_6df6721f27c3e42e", "name": "cost_total", "description": "", "created_at": "2025-11-19T12:04:09.196434Z", "members": ["ci"], "models": [], "tools": [], "limits": {"cost_total": 0.25}}
129	2025-11-19 12:04:09.372202+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_81cfe75805c57d75	\N	{"id": "key_81cfe75805c57d75", "number": 71, "name": "key's cost_total spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "J8kp", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"cost_total": 0.25}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["limits", "scopes"], "admin_bounds": {"scopes": [], "limits": {"cost_total": 0.25}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:09.372202Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:09.372202Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
130	2025-11-19 12:04:09.496938+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_61362f0bec1f2832	\N	{"id": "key_61362f0bec1f2832", "number": 72, "name": "owner's cost_total spent", "owner": "cost_total", "owner_id": "user_1a60de8f71c95829", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "04fh", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:09.496938Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:09.496938Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
131	2025-11-19 12:04:09.634887+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_4db3b0ee2eb6c65e	\N	{"id": "key_4db3b0ee2eb6c65e", "number": 73, "name": "project's cost_total spent", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": "cost_total", "project_id": "project_6df6721f27c3e42e", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Mj27", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:09.634887Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:09.634887Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
132	2025-11-19 12:04:09.795233+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_11957a1eed507edd	\N	{"id": "key_11957a1eed507edd", "number": 74, "name": "end user's cost_total spent", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "DTWg", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {"cost_total": 0.25}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["end_user_limits", "scopes"], "admin_bounds": {"scopes": [], "end_user_limits": {"cost_total": 0.25}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:09.795233Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:09.795233Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
133	2025-11-19 12:04:09.950737+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_db287ae7fefb3998	\N	{"id": "user_db287ae7fefb3998", "username": "training", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}, "created_at": "2025-11-19T12:04:09.950737Z"}
138	2025-11-19 12:04:11.021648+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_26a425b6379593f0	\N	{"id": "key_26a425b6379593f0", "number": 77, "name": "moved out", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": "pilot", "project_id": "project_a3b774163f2e4850", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "lnK9", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:11.021648Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:11.021648Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
139	2025-11-19 12:04:11.164524+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.edit	key_26a425b6379593f0	{"project": "pilot", "project_id": "project_a3b774163f2e4850"}	{"project": null, "project_id": null}
146	2025-11-19 12:04:12.32528+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_e3835ee8be765b75	\N	{"id": "key_e3835ee8be765b75", "number": 82, "name": "tools", "owner": "agent", "owner_id": "user_97a980426d77dcfd", "owner_email": null, "project": "agents", "project_id": "project_451eba91effef4e2", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "m72v", "scopes": ["mcp"], "models": [], "tools": ["read_*", "owner", "project"], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes", "tools"], "admin_bounds": {"scopes": ["mcp"], "tools": ["read_*", "owner", "project"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:12.325280Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:12.325280Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
147	2025-11-19 12:04:12.453383+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_e62bf815bb87b5d8	\N	{"id": "key_e62bf815bb87b5d8", "number": 83, "name": "maker of ci", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "ccsp", "scopes": ["chat", "mcp"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["chat", "mcp"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:12.453383Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:12.453383Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
148	2025-11-19 12:04:12.530826+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_9bf4841a24b06f4f	\N	{"id": "key_9bf4841a24b06f4f", "number": 84, "name": "sibling of ci", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "CZOY", "scopes": ["chat", "mcp"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["chat", "mcp"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:12.530826Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:12.530826Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
149	2025-11-19 12:04:12.606587+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_265935f8991187f0	\N	{"id": "key_265935f8991187f0", "number": 85, "name": "stranger of ci", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "PmgA", "scopes": ["chat", "mcp"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["chat", "mcp"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:12.606587Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:12.606587Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
150	2025-11-19 12:04:12.942632+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_538c570182296ae4	\N	{"id": "key_538c570182296ae4", "number": 86, "name": "maker of default", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "iWrn", "scopes": ["chat", "mcp"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["chat", "mcp"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:12.942632Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:12.942632Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
151	2025-11-19 12:04:13.030258+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_42a040826bd26f64	\N	{"id": "key_42a040826bd26f64", "number": 87, "name": "sibling of default", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "Yajr", "scopes": ["chat", "mcp"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["chat", "mcp"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:13.030258Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:13.030258Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
174	2025-11-19 12:04:16.007663+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	settings.edit	settings	{"max_key_lifetime": null, "self_service_limit": 5, "max_sign_in_age": null}	{"max_key_lifetime": "90d", "self_service_limit": 9, "max_sign_in_age": "30d"}
175	2025-11-19 12:04:16.30906+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	signing_key.create	5fa05788a700ee41	\N	{"algorithm": "ES256", "wait_seconds": 0}
177	2025-11-19 12:04:17.673871+00	user_c3ae5e3c9824d58b	auditor	\N	127.0.0.1	login.success	user_c3ae5e3c9824d58b	\N	\N
143	2025-11-19 12:04:11.93136+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_8bf6fcd13717fb80	\N	{"id": "key_8bf6fcd13717fb80", "number": 81, "name": "bounded", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "SDL2", "scopes": [], "models": [], "tools": ["search"], "ip_allowlist": [], "referrers": [], "limits": {"cost_per_day": 2.5}, "end_user_limits": {"cost_per_month": 5}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["end_user_limits", "limits", "scopes", "tools"], "admin_bounds": {"scopes": [], "tools": ["search"], "limits": {"cost_per_day": 2.5}, "end_user_limits": {"cost_per_month": 5}}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:11.931360Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:11.931360Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
144	2025-11-19 12:04:12.005246+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_97a980426d77dcfd	\N	{"id": "user_97a980426d77dcfd", "username": "agent", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": ["read_*", "key", "project"], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-19T12:04:12.005246Z"}
145	2025-11-19 12:04:12.099329+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_451eba91effef4e2	\N	{"id": "project_451eba91effef4e2", "name": "agents", "description": "", "created_at": "2025-11-19T12:04:12.099329Z", "members": ["agent"], "models": [], "tools": ["read_*", "key", "owner"], "limits": {}}
153	2025-11-19 12:04:13.291262+00	\N	system	\N	127.0.0.1	user.create	user_bebdafa250cae730	\N	{"id": "user_bebdafa250cae730", "username": "engineer", "email": "engineer@example.com", "kind": "person", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": "subject of engineer", "signed_in_at": "2025-11-19T12:04:13.291262Z", "roles": [], "groups": [], "projects": [], "permissions": [], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-19T12:04:13.291262Z"}
154	2025-11-19 12:04:13.291262+00	\N	system	\N	127.0.0.1	user.edit	user_bebdafa250cae730	{"roles": [], "permissions": []}	{"roles": ["operators"], "permissions": ["api_key/create", "api_key/create_global", "upstream/operator"]}
155	2025-11-19 12:04:13.291262+00	user_bebdafa250cae730	engineer	\N	127.0.0.1	login.success	user_bebdafa250cae730	\N	\N
156	2025-11-19 12:04:13.548133+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.edit	user_bebdafa250cae730	{"roles": ["operators"], "permissions": ["api_key/create", "api_key/create_global", "upstream/operator"]}	{"roles": ["operators", "viewer"], "permissions": ["admin/read", "api_key/create", "api_key/create_global", "upstream/operator"]}
157	2025-11-19 12:04:13.682671+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_bbc7e1e8f46a0918	\N	{"id": "key_bbc7e1e8f46a0918", "number": 89, "name": "signed in", "owner": "engineer", "owner_id": "user_bebdafa250cae730", "owner_email": "engineer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "nUFZ", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:13.682671Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:13.682671Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
162	2025-11-19 12:04:14.12552+00	\N	system	\N	127.0.0.1	login.failure	user_430c137906a833be	\N	{"oidc_subject": "subject of leaver", "email": "leaver@example.com"}
163	2025-11-19 12:04:14.305976+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_bdb24a6733959495	\N	{"id": "user_bdb24a6733959495", "username": "linked", "email": null, "kind": "person", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": "subject of linked", "signed_in_at": "2025-11-19T12:04:14.305976Z", "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-19T12:04:14.305976Z"}
164	2025-11-19 12:04:14.365562+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_bbc937db1365cc56	\N	{"id": "key_bbc937db1365cc56", "number": 91, "name": "workload app", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "", "last4": "", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": {"issuer": "builds", "claims": {"sub": "repo:org/app:*", "teams": "ml"}}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:14.365562Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:14.365562Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
165	2025-11-19 12:04:14.484074+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_637e4db1a9db1949	\N	{"id": "key_637e4db1a9db1949", "number": 92, "name": "workload retired", "owner": "ci", "owner_id": "user_0f02be2e726a47c1", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "", "last4": "", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": {"issuer": "builds", "claims": {"sub": "repo:org/retired:*", "teams": "ml"}}, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:14.484074Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:14.484074Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
166	2025-11-19 12:04:14.573672+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.revoke	key_637e4db1a9db1949	{"status": "active"}	{"status": "revoked"}
167	2025-11-19 12:04:14.65462+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_93bab47f52ef874c	\N	{"id": "user_93bab47f52ef874c", "username": "intern", "email": null, "kind": "person", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-19T12:04:14.654620Z"}
152	2025-11-19 12:04:13.10236+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_7841128b23f4d557	\N	{"id": "key_7841128b23f4d557", "number": 88, "name": "stranger of default", "owner": "developer", "owner_id": "user_bcab42cbf3094eec", "owner_email": "developer@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "z8SE", "scopes": ["chat", "mcp"], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": ["chat", "mcp"]}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:13.102360Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:13.102360Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
158	2025-11-19 12:04:13.811354+00	\N	system	\N	127.0.0.1	user.create	user_430c137906a833be	\N	{"id": "user_430c137906a833be", "username": "leaver", "email": "leaver@example.com", "kind": "person", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": "subject of leaver", "signed_in_at": "2025-11-19T12:04:13.811354Z", "roles": [], "groups": [], "projects": [], "permissions": [], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {}, "created_at": "2025-11-19T12:04:13.811354Z"}
159	2025-11-19 12:04:13.811354+00	\N	system	\N	127.0.0.1	user.edit	user_430c137906a833be	{"roles": [], "permissions": []}	{"roles": ["user"], "permissions": ["api_key/create", "api_key/create_global"]}
160	2025-11-19 12:04:13.811354+00	user_430c137906a833be	leaver	\N	127.0.0.1	login.success	user_430c137906a833be	\N	\N
161	2025-11-19 12:04:14.017005+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_2cdeefee124d74ce	\N	{"id": "key_2cdeefee124d74ce", "number": 90, "name": "turned away", "owner": "leaver", "owner_id": "user_430c137906a833be", "owner_email": "leaver@example.com", "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "h6Bv", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": null, "inactivity_days": null, "created_at": "2025-11-19T12:04:14.017005Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:14.017005Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
176	2025-11-19 12:04:16.833811+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	signing_key.create	a61cc8163c2cd078	\N	{"algorithm": "ES256", "wait_seconds": 1800}
178	2025-11-19 12:04:18.338494+00	\N	developer	\N	127.0.0.1	login.failure	user_bcab42cbf3094eec	\N	\N
179	2025-11-19 12:04:25.810934+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	user.create	user_e6713fa94630aab2	\N	{"id": "user_e6713fa94630aab2", "username": "alerts", "email": null, "kind": "service", "disabled": false, "has_password": false, "made_by_provider": false, "oidc_subject": null, "signed_in_at": null, "roles": ["user"], "groups": [], "projects": [], "permissions": ["api_key/create", "api_key/create_global"], "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "limits": {"tokens_per_month": 1}, "created_at": "2025-11-19T12:04:25.810934Z"}
180	2025-11-19 12:04:25.990703+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	project.create	project_a7c1289d68e8e4ce	\N	{"id": "project_a7c1289d68e8e4ce", "name": "alerts", "description": "", "created_at": "2025-11-19T12:04:25.990703Z", "members": ["alerts"], "models": [], "tools": [], "limits": {"cost_total": 0.01}}
181	2025-11-19 12:04:26.276635+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_605684099eac1391	\N	{"id": "key_605684099eac1391", "number": 93, "name": "spent", "owner": "alerts", "owner_id": "user_e6713fa94630aab2", "owner_email": null, "project": "alerts", "project_id": "project_a7c1289d68e8e4ce", "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "18RA", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {"requests_per_month": 1}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["expires_at", "limits", "scopes"], "admin_bounds": {"scopes": [], "expires_at": "2025-11-25T12:04:26.276635Z", "limits": {"requests_per_month": 1}}, "revealable": false, "expires_at": "2025-11-25T12:04:26.276635Z", "inactivity_days": null, "created_at": "2025-11-19T12:04:26.276635Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:26.276635Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
182	2025-11-19 12:04:27.204999+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_1e9e20cf1b0b140a	\N	{"id": "key_1e9e20cf1b0b140a", "number": 94, "name": "replaced", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "oZT9", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": "2026-02-17T12:04:27.204999Z", "inactivity_days": null, "created_at": "2025-11-19T12:04:27.204999Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:27.204999Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
183	2025-11-19 12:04:27.455874+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.rotate	key_1e9e20cf1b0b140a	{"last4": "oZT9", "rotated_at": "2025-11-19T12:04:27.204999Z"}	{"last4": "8gb5", "rotated_at": "2025-11-19T12:04:27.455874Z"}
184	2025-11-19 12:04:28.168485+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.revoke	key_1e9e20cf1b0b140a	{"status": "active"}	{"status": "revoked"}
185	2025-11-19 12:04:28.575911+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	webhook.test	msg_080d2cd41714f5e2	\N	\N
186	2025-11-19 12:04:33.232113+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	webhook.test	msg_fa6564ce8f6f9472	\N	\N
187	2025-11-19 12:04:33.334793+00	user_3561f4b267e8cc20	admin	key_b2b18a257ed04df3	127.0.0.1	key.create	key_9d593fe3755247f6	\N	{"id": "key_9d593fe3755247f6", "number": 95, "name": "made while a webhook was down", "owner": "default", "owner_id": "user_a0868a57e592b15a", "owner_email": null, "project": null, "project_id": null, "environment": "live", "status": "active", "status_reason": null, "prefix": "gw_live_", "last4": "wJOV", "scopes": [], "models": [], "tools": [], "ip_allowlist": [], "referrers": [], "limits": {}, "end_user_limits": {}, "track_end_users": false, "identity": null, "metadata": {}, "has_admin_rights": false, "set_by_admin": ["scopes"], "admin_bounds": {"scopes": []}, "revealable": false, "expires_at": "2026-02-17T12:04:33.334793Z", "inactivity_days": null, "created_at": "2025-11-19T12:04:33.334793Z", "created_by": "user_3561f4b267e8cc20", "parent_id": "key_b2b18a257ed04df3", "rotated_at": "2025-11-19T12:04:33.334793Z", "overlap_ends_at": null, "last_used_at": null, "total_calls": 0}
\.


--
-- Data for Name: change_counter; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.change_counter (id, latest) FROM stdin;
1	165
\.


--
-- Data for Name: changes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.changes (number, kind, subject) FROM stdin;
1	created	key_63c95dd92b274e08
2	signing_keys	9167773a8dc5bf69
3	created	key_b2b18a257ed04df3
4	owner	user_0f02be2e726a47c1
5	owner	user_bcab42cbf3094eec
6	owner	user_07159c1f1473ce08
7	owner	user_bcab42cbf3094eec
8	owner	user_07159c1f1473ce08
9	created	key_20c781fe6e72c431
10	created	key_2819a4e4d4312ded
11	created	key_9f24d6f5a55fdfa7
12	created	key_f88a7d71e4a00e70
13	key	key_f88a7d71e4a00e70
14	created	key_df8eb30aa140d0d6
15	created	key_2735f0a990a68fed
16	created	key_3b97fe67ca9927bd
17	created	key_4d2397fa756755b1
18	owner	user_6234bf017605bb75
19	created	key_7c8eaefc1fbe12d5
20	signing_keys	40b9684edb01db04
21	created	key_92c195cea3115d06
22	signing_keys	01f2acf9284faf44
23	created	key_0e366811b03ebe7e
24	signing_keys	137ad34f5065fcca
25	created	key_4115bc2e3ef30426
26	created	key_ca2c89579deff559
27	created	key_5ceed9ebbd5cbee9
28	created	key_4b2ebe8cbd6cbe91
29	created	key_5a5753c605dce75a
30	created	key_cceb620d46295896
31	created	key_8b0206a24b04d7ae
32	created	key_dacd4f26681acc48
33	created	key_71628babacb53a12
34	created	key_4538718b957347a9
35	created	key_96cda655f6aec8f6
36	created	key_365180b2493e0126
37	created	key_c4bc2820cbe92b76
38	created	key_625b8549ea725d7f
39	created	key_fadf01ebc19ee7a1
40	created	key_f287a7ee5be95c88
41	created	key_31717e46b82cf351
42	created	key_a1b87acba5e1cb48
43	key	key_a1b87acba5e1cb48
44	created	key_f43093dc51a019e9
45	key	key_f43093dc51a019e9
46	created	key_8c4a0f358525875f
47	key	key_8c4a0f358525875f
48	created	key_d377cd4bf3e5ff91
49	key	key_d377cd4bf3e5ff91
50	created	key_172c4a5d7127cf6e
51	key	key_172c4a5d7127cf6e
52	owner	user_07159c1f1473ce08
53	owner	user_bcab42cbf3094eec
54	created	key_3a98d645db384231
55	key	key_3a98d645db384231
56	owner	user_07159c1f1473ce08
57	created	key_5c926b2188ff07bd
58	owner	user_a7f7f460f4dc790c
59	created	key_3c7f090f24666055
60	key	key_3c7f090f24666055
61	created	key_b57563eb77bf9422
62	created	key_44b6bea5852369f3
63	key	key_44b6bea5852369f3
64	key	key_b57563eb77bf9422
65	created	key_329dd103d83931b9
66	created	key_b424f2117e1a0c2a
67	created	key_a3df9c595a3dc059
68	key	key_a3df9c595a3dc059
69	created	key_5c6a98d0c07e5859
70	key	key_5c6a98d0c07e5859
71	created	key_9e53e9f5ed94276d
72	created	key_2980ada719bc8a3f
73	key	key_9e53e9f5ed94276d
74	key	key_9e53e9f5ed94276d
75	key	key_9e53e9f5ed94276d
76	key	key_2980ada719bc8a3f
77	created	key_954b84610ae66b0f
78	created	key_996d2e017ca8c7ab
79	created	key_a233b5338ad4fd07
80	created	key_f37552d304733c09
81	created	key_30d58aac7174359b
82	owner	user_1790646f035f4869
83	created	key_cd3d55c4aee31680
84	created	key_0771e141a2c9f1bd
85	created	key_91afb0ae2d7037f9
86	project	project_7475d08ad4b8cf27
87	limits	project_7475d08ad4b8cf27
88	owner	user_0f02be2e726a47c1
89	created	key_ff3c0271964a6542
90	created	key_cf449bb2bcef8e7b
91	created	key_d073f38aa2b730f1
92	created	key_bbd74c24e34fbf69
93	project	project_07e453e1435a7120
94	limits	project_07e453e1435a7120
95	owner	user_0f02be2e726a47c1
96	created	key_3d93285b5b85fd3b
97	created	key_ea910c60202f5715
98	created	key_024fbe521c0e3a8e
99	created	key_f7645da7e607ebb1
100	project	project_79b6f20bd5158984
101	limits	project_79b6f20bd5158984
102	owner	user_0f02be2e726a47c1
103	created	key_f160463e7cedfe77
104	created	key_249e7778f8c1b170
105	created	key_4d2445e8745f51ce
106	created	key_e5e36aa8356ecd82
107	project	project_d66d2c922f7b41d2
108	limits	project_d66d2c922f7b41d2
109	owner	user_0f02be2e726a47c1
110	created	key_f5a1262615fb4239
111	created	key_d19f0be3bc14896d
112	created	key_30cf433dae0243e9
113	created	key_520ab4d6e10919e7
114	project	project_6df6721f27c3e42e
115	limits	project_6df6721f27c3e42e
116	owner	user_0f02be2e726a47c1
117	created	key_81cfe75805c57d75
118	created	key_61362f0bec1f2832
119	created	key_4db3b0ee2eb6c65e
120	created	key_11957a1eed507edd
121	project	project_69b59db2c6019ff1
122	limits	project_69b59db2c6019ff1
123	owner	user_db287ae7fefb3998
129	created	key_26a425b6379593f0
130	key	key_26a425b6379593f0
138	created	key_e3835ee8be765b75
139	created	key_e62bf815bb87b5d8
140	created	key_9bf4841a24b06f4f
141	created	key_265935f8991187f0
142	created	key_538c570182296ae4
143	created	key_42a040826bd26f64
144	created	key_7841128b23f4d557
148	owner	user_430c137906a833be
149	created	key_2cdeefee124d74ce
157	signing_keys	a61cc8163c2cd078
124	created	key_900434ad6d71efcd
125	created	key_77460436ea2de3ac
126	project	project_a3b774163f2e4850
127	limits	project_a3b774163f2e4850
128	owner	user_0f02be2e726a47c1
131	created	key_44f221d3029822e7
132	created	key_806440a56fdbb4e1
133	created	key_14b079fd351e4505
134	created	key_8bf6fcd13717fb80
135	project	project_451eba91effef4e2
136	limits	project_451eba91effef4e2
137	owner	user_97a980426d77dcfd
145	owner	user_bebdafa250cae730
146	owner	user_bebdafa250cae730
147	created	key_bbc7e1e8f46a0918
150	owner	user_430c137906a833be
151	created	key_bbc937db1365cc56
152	created	key_637e4db1a9db1949
153	key	key_637e4db1a9db1949
154	owner	user_93bab47f52ef874c
155	everything	
156	signing_keys	5fa05788a700ee41
158	project	project_a7c1289d68e8e4ce
159	limits	project_a7c1289d68e8e4ce
160	owner	user_e6713fa94630aab2
161	created	key_605684099eac1391
162	created	key_1e9e20cf1b0b140a
163	key	key_1e9e20cf1b0b140a
164	key	key_1e9e20cf1b0b140a
165	created	key_9d593fe3755247f6
\.


--
-- Data for Name: deliveries; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.deliveries (number, id, webhook, type, data, created_at, due_at, attempts, is_delivered, last_result) FROM stdin;
5	msg_aa2cc0bec21d4267	7f839f3327ceaca0	budget.warning	{"holder": "key", "name": "tokens_per_month spent", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_f287a7ee5be95c88", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "tokens_per_month"}	2025-11-19 12:04:25.965534+00	\N	1	t	HTTP 200
3	msg_d196279566d6e599	7f839f3327ceaca0	budget.spent	{"holder": "key", "name": "key's tokens_per_day spent", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_3d93285b5b85fd3b", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "tokens_per_day"}	2025-11-19 12:04:25.894868+00	\N	1	t	HTTP 200
1	msg_55e995e81e37e91d	7f839f3327ceaca0	budget.warning	{"holder": "key", "name": "key's tokens_per_day spent", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_3d93285b5b85fd3b", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "tokens_per_day"}	2025-11-19 12:04:25.894868+00	\N	1	t	HTTP 200
7	msg_e4e2fb65be8a9b07	7f839f3327ceaca0	budget.spent	{"holder": "key", "name": "tokens_per_month spent", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_f287a7ee5be95c88", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "tokens_per_month"}	2025-11-19 12:04:25.965534+00	\N	1	t	HTTP 200
11	msg_7f39c05082d6e282	7f839f3327ceaca0	budget.spent	{"holder": "key", "name": "key's cost_total spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "key_id": "key_81cfe75805c57d75", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:26.134148+00	\N	1	t	HTTP 200
9	msg_8b3434760a816660	7f839f3327ceaca0	budget.warning	{"holder": "key", "name": "key's cost_total spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "key_id": "key_81cfe75805c57d75", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:26.134148+00	\N	1	t	HTTP 200
13	msg_4e3c589f8ad4d7b0	7f839f3327ceaca0	key.created	{"key_id": "key_605684099eac1391", "name": "spent", "owner_id": "user_e6713fa94630aab2", "owner": "alerts", "project_id": "project_a7c1289d68e8e4ce", "expires_at": "2025-11-25T12:04:26Z"}	2025-11-19 12:04:26.276635+00	\N	1	t	HTTP 200
39	msg_201fb5ba693d6558	4330fc679cf84a0e	budget.spent	{"holder": "owner", "name": "cost_total", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "owner_id": "user_1a60de8f71c95829", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:27.600344+00	\N	1	t	HTTP 200
37	msg_2d99f65f435fae8e	4330fc679cf84a0e	budget.warning	{"holder": "owner", "name": "cost_total", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "owner_id": "user_1a60de8f71c95829", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:27.600344+00	\N	1	t	HTTP 200
36	msg_2d99f65f435fae8e	7f839f3327ceaca0	budget.warning	{"holder": "owner", "name": "cost_total", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "owner_id": "user_1a60de8f71c95829", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:27.600344+00	\N	1	t	HTTP 200
38	msg_201fb5ba693d6558	7f839f3327ceaca0	budget.spent	{"holder": "owner", "name": "cost_total", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "owner_id": "user_1a60de8f71c95829", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:27.600344+00	\N	1	t	HTTP 200
44	msg_9583c5ff73abc90a	7f839f3327ceaca0	key.expiring	{"key_id": "key_605684099eac1391", "name": "spent", "owner_id": "user_e6713fa94630aab2", "owner": "alerts", "project_id": "project_a7c1289d68e8e4ce", "expires_at": "2025-11-25T12:04:26Z"}	2025-11-19 12:04:28.06657+00	\N	1	t	HTTP 200
67	msg_6d08104040062039	4330fc679cf84a0e	budget.spent	{"holder": "project", "name": "cost_per_month", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "project_id": "project_d66d2c922f7b41d2", "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:28.862733+00	\N	1	t	HTTP 200
65	msg_a718218546e9397f	4330fc679cf84a0e	budget.warning	{"holder": "project", "name": "cost_per_month", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "project_id": "project_d66d2c922f7b41d2", "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:28.862733+00	\N	1	t	HTTP 200
64	msg_a718218546e9397f	7f839f3327ceaca0	budget.warning	{"holder": "project", "name": "cost_per_month", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "project_id": "project_d66d2c922f7b41d2", "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:28.862733+00	\N	1	t	HTTP 200
66	msg_6d08104040062039	7f839f3327ceaca0	budget.spent	{"holder": "project", "name": "cost_per_month", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "project_id": "project_d66d2c922f7b41d2", "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:28.862733+00	\N	1	t	HTTP 200
93	msg_f52a51b7ae88cad4	4330fc679cf84a0e	budget.spent	{"holder": "key", "name": "spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_605684099eac1391", "owner_id": "user_e6713fa94630aab2", "project_id": "project_a7c1289d68e8e4ce", "limit_name": "requests_per_month"}	2025-11-19 12:04:32.029286+00	\N	1	t	HTTP 200
94	msg_bf076d408c9de225	7f839f3327ceaca0	budget.warning	{"holder": "owner", "name": "alerts", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "owner_id": "user_e6713fa94630aab2", "limit_name": "tokens_per_month"}	2025-11-19 12:04:32.211919+00	\N	1	t	HTTP 200
4	msg_d196279566d6e599	4330fc679cf84a0e	budget.spent	{"holder": "key", "name": "key's tokens_per_day spent", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_3d93285b5b85fd3b", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "tokens_per_day"}	2025-11-19 12:04:25.894868+00	\N	1	t	HTTP 200
8	msg_e4e2fb65be8a9b07	4330fc679cf84a0e	budget.spent	{"holder": "key", "name": "tokens_per_month spent", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_f287a7ee5be95c88", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "tokens_per_month"}	2025-11-19 12:04:25.965534+00	\N	1	t	HTTP 200
10	msg_8b3434760a816660	4330fc679cf84a0e	budget.warning	{"holder": "key", "name": "key's cost_total spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "key_id": "key_81cfe75805c57d75", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:26.134148+00	\N	1	t	HTTP 200
12	msg_7f39c05082d6e282	4330fc679cf84a0e	budget.spent	{"holder": "key", "name": "key's cost_total spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "key_id": "key_81cfe75805c57d75", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:26.134148+00	\N	1	t	HTTP 200
30	msg_02d7c80ec98ae26e	7f839f3327ceaca0	key.created	{"key_id": "key_1e9e20cf1b0b140a", "name": "replaced", "owner_id": "user_a0868a57e592b15a", "owner": "default", "project_id": null, "expires_at": "2026-02-17T12:04:27Z"}	2025-11-19 12:04:27.204999+00	\N	1	t	HTTP 200
41	msg_76972017e34babaf	4330fc679cf84a0e	upstream.down	{"upstream": "recovers", "url": "http://127.0.0.1:41243", "cause": "GET /health/recovers gave 503"}	2025-11-19 12:04:27.658953+00	\N	1	t	HTTP 200
43	msg_c646e1dcdfee609c	4330fc679cf84a0e	upstream.down	{"upstream": "stays-down", "url": "http://127.0.0.1:41243", "cause": "GET /health/stays-down gave 503"}	2025-11-19 12:04:27.658953+00	\N	1	t	HTTP 200
40	msg_76972017e34babaf	7f839f3327ceaca0	upstream.down	{"upstream": "recovers", "url": "http://127.0.0.1:41243", "cause": "GET /health/recovers gave 503"}	2025-11-19 12:04:27.658953+00	\N	1	t	HTTP 200
42	msg_c646e1dcdfee609c	7f839f3327ceaca0	upstream.down	{"upstream": "stays-down", "url": "http://127.0.0.1:41243", "cause": "GET /health/stays-down gave 503"}	2025-11-19 12:04:27.658953+00	\N	1	t	HTTP 200
81	msg_04290eb655231e7b	4330fc679cf84a0e	budget.warning	{"holder": "project", "name": "pilot", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_a3b774163f2e4850", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.536913+00	\N	1	t	HTTP 200
83	msg_6e85daf88212b2ab	4330fc679cf84a0e	budget.spent	{"holder": "project", "name": "pilot", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_a3b774163f2e4850", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.536913+00	\N	1	t	HTTP 200
80	msg_04290eb655231e7b	7f839f3327ceaca0	budget.warning	{"holder": "project", "name": "pilot", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_a3b774163f2e4850", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.536913+00	\N	1	t	HTTP 200
82	msg_6e85daf88212b2ab	7f839f3327ceaca0	budget.spent	{"holder": "project", "name": "pilot", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_a3b774163f2e4850", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.536913+00	\N	1	t	HTTP 200
87	msg_11e4a5ddd0237b89	4330fc679cf84a0e	budget.spent	{"holder": "project", "name": "cost_total", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_6df6721f27c3e42e", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.755296+00	\N	1	t	HTTP 200
85	msg_c946e320410a8a3e	4330fc679cf84a0e	budget.warning	{"holder": "project", "name": "cost_total", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_6df6721f27c3e42e", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.755296+00	\N	1	t	HTTP 200
84	msg_c946e320410a8a3e	7f839f3327ceaca0	budget.warning	{"holder": "project", "name": "cost_total", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_6df6721f27c3e42e", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.755296+00	\N	1	t	HTTP 200
86	msg_11e4a5ddd0237b89	7f839f3327ceaca0	budget.spent	{"holder": "project", "name": "cost_total", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_6df6721f27c3e42e", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.755296+00	\N	1	t	HTTP 200
90	msg_3ea8767f8349753b	7f839f3327ceaca0	budget.warning	{"holder": "key", "name": "spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_605684099eac1391", "owner_id": "user_e6713fa94630aab2", "project_id": "project_a7c1289d68e8e4ce", "limit_name": "requests_per_month"}	2025-11-19 12:04:32.029286+00	\N	1	t	HTTP 200
92	msg_f52a51b7ae88cad4	7f839f3327ceaca0	budget.spent	{"holder": "key", "name": "spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_605684099eac1391", "owner_id": "user_e6713fa94630aab2", "project_id": "project_a7c1289d68e8e4ce", "limit_name": "requests_per_month"}	2025-11-19 12:04:32.029286+00	\N	1	t	HTTP 200
6	msg_aa2cc0bec21d4267	4330fc679cf84a0e	budget.warning	{"holder": "key", "name": "tokens_per_month spent", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_f287a7ee5be95c88", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "tokens_per_month"}	2025-11-19 12:04:25.965534+00	\N	1	t	HTTP 200
16	msg_e7ea2613b300a4f9	7f839f3327ceaca0	budget.spent	{"holder": "key", "name": "key's requests_per_day spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_ff3c0271964a6542", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "requests_per_day"}	2025-11-19 12:04:26.427316+00	\N	1	t	HTTP 200
14	msg_6d01d29e73fc061c	7f839f3327ceaca0	budget.warning	{"holder": "key", "name": "key's requests_per_day spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_ff3c0271964a6542", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "requests_per_day"}	2025-11-19 12:04:26.427316+00	\N	1	t	HTTP 200
15	msg_6d01d29e73fc061c	4330fc679cf84a0e	budget.warning	{"holder": "key", "name": "key's requests_per_day spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_ff3c0271964a6542", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "requests_per_day"}	2025-11-19 12:04:26.427316+00	\N	1	t	HTTP 200
17	msg_e7ea2613b300a4f9	4330fc679cf84a0e	budget.spent	{"holder": "key", "name": "key's requests_per_day spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_ff3c0271964a6542", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "requests_per_day"}	2025-11-19 12:04:26.427316+00	\N	1	t	HTTP 200
23	msg_abcbef0394f3a98f	4330fc679cf84a0e	budget.warning	{"holder": "key", "name": "key's cost_per_month spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_f5a1262615fb4239", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:27.024993+00	\N	1	t	HTTP 200
25	msg_04706e8e8ffc8efb	4330fc679cf84a0e	budget.spent	{"holder": "key", "name": "key's cost_per_month spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_f5a1262615fb4239", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:27.024993+00	\N	1	t	HTTP 200
27	msg_433ca91cfd763072	4330fc679cf84a0e	budget.warning	{"holder": "key", "name": "requests_per_month spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_625b8549ea725d7f", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "requests_per_month"}	2025-11-19 12:04:27.158551+00	\N	1	t	HTTP 200
22	msg_abcbef0394f3a98f	7f839f3327ceaca0	budget.warning	{"holder": "key", "name": "key's cost_per_month spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_f5a1262615fb4239", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:27.024993+00	\N	1	t	HTTP 200
24	msg_04706e8e8ffc8efb	7f839f3327ceaca0	budget.spent	{"holder": "key", "name": "key's cost_per_month spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_f5a1262615fb4239", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:27.024993+00	\N	1	t	HTTP 200
63	msg_2cce83e1b6eb79df	4330fc679cf84a0e	budget.spent	{"holder": "project", "name": "tokens_per_day", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_07e453e1435a7120", "limit_name": "tokens_per_day"}	2025-11-19 12:04:28.744687+00	\N	1	t	HTTP 200
72	msg_a1440308f84f61c3	7f839f3327ceaca0	budget.warning	{"holder": "project", "name": "cost_per_day", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_79b6f20bd5158984", "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:29.099868+00	\N	1	t	HTTP 200
74	msg_7ad7c889478582d9	7f839f3327ceaca0	budget.spent	{"holder": "project", "name": "cost_per_day", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_79b6f20bd5158984", "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:29.099868+00	\N	1	t	HTTP 200
75	msg_7ad7c889478582d9	4330fc679cf84a0e	budget.spent	{"holder": "project", "name": "cost_per_day", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_79b6f20bd5158984", "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:29.099868+00	\N	1	t	HTTP 200
73	msg_a1440308f84f61c3	4330fc679cf84a0e	budget.warning	{"holder": "project", "name": "cost_per_day", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_79b6f20bd5158984", "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:29.099868+00	\N	1	t	HTTP 200
96	msg_d9d7cab56ae99b80	7f839f3327ceaca0	budget.spent	{"holder": "owner", "name": "alerts", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "owner_id": "user_e6713fa94630aab2", "limit_name": "tokens_per_month"}	2025-11-19 12:04:32.211919+00	\N	1	t	HTTP 200
95	msg_bf076d408c9de225	4330fc679cf84a0e	budget.warning	{"holder": "owner", "name": "alerts", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "owner_id": "user_e6713fa94630aab2", "limit_name": "tokens_per_month"}	2025-11-19 12:04:32.211919+00	\N	1	t	HTTP 200
97	msg_d9d7cab56ae99b80	4330fc679cf84a0e	budget.spent	{"holder": "owner", "name": "alerts", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "owner_id": "user_e6713fa94630aab2", "limit_name": "tokens_per_month"}	2025-11-19 12:04:32.211919+00	\N	1	t	HTTP 200
98	msg_fa6564ce8f6f9472	7f839f3327ceaca0	webhook.test	{"actor": "admin"}	2025-11-19 12:04:33.203153+00	\N	1	f	HTTP 503
99	msg_fa6564ce8f6f9472	4330fc679cf84a0e	webhook.test	{"actor": "admin"}	2025-11-19 12:04:33.203153+00	\N	1	t	HTTP 200
2	msg_55e995e81e37e91d	4330fc679cf84a0e	budget.warning	{"holder": "key", "name": "key's tokens_per_day spent", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_3d93285b5b85fd3b", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "tokens_per_day"}	2025-11-19 12:04:25.894868+00	\N	1	t	HTTP 200
21	msg_ef22ca8eac179f53	4330fc679cf84a0e	budget.spent	{"holder": "key", "name": "key's cost_per_day spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_f160463e7cedfe77", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:26.844532+00	\N	1	t	HTTP 200
19	msg_12e25a8ec14c010a	4330fc679cf84a0e	budget.warning	{"holder": "key", "name": "key's cost_per_day spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_f160463e7cedfe77", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:26.844532+00	\N	1	t	HTTP 200
28	msg_d3d931b9206fedd6	7f839f3327ceaca0	budget.spent	{"holder": "key", "name": "requests_per_month spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_625b8549ea725d7f", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "requests_per_month"}	2025-11-19 12:04:27.158551+00	\N	1	t	HTTP 200
26	msg_433ca91cfd763072	7f839f3327ceaca0	budget.warning	{"holder": "key", "name": "requests_per_month spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_625b8549ea725d7f", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "requests_per_month"}	2025-11-19 12:04:27.158551+00	\N	1	t	HTTP 200
20	msg_ef22ca8eac179f53	7f839f3327ceaca0	budget.spent	{"holder": "key", "name": "key's cost_per_day spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_f160463e7cedfe77", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:26.844532+00	\N	1	t	HTTP 200
18	msg_12e25a8ec14c010a	7f839f3327ceaca0	budget.warning	{"holder": "key", "name": "key's cost_per_day spent", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "key_id": "key_f160463e7cedfe77", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:26.844532+00	\N	1	t	HTTP 200
49	msg_818e31601ee1f5ba	7f839f3327ceaca0	key.revoked	{"key_id": "key_1e9e20cf1b0b140a", "name": "replaced", "owner_id": "user_a0868a57e592b15a", "owner": "default", "project_id": null, "expires_at": "2026-02-17T12:04:27Z"}	2025-11-19 12:04:28.168485+00	\N	1	t	HTTP 200
58	msg_080d2cd41714f5e2	7f839f3327ceaca0	webhook.test	{"actor": "admin"}	2025-11-19 12:04:28.399137+00	\N	1	t	HTTP 200
59	msg_080d2cd41714f5e2	4330fc679cf84a0e	webhook.test	{"actor": "admin"}	2025-11-19 12:04:28.399137+00	\N	1	t	HTTP 200
57	msg_8deab90cb8108457	4330fc679cf84a0e	budget.spent	{"holder": "owner", "name": "requests_per_day", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_d870c973f967e897", "limit_name": "requests_per_day"}	2025-11-19 12:04:28.546957+00	\N	1	t	HTTP 200
55	msg_37ba92f90ad7ce64	4330fc679cf84a0e	budget.warning	{"holder": "owner", "name": "requests_per_day", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_d870c973f967e897", "limit_name": "requests_per_day"}	2025-11-19 12:04:28.546957+00	\N	1	t	HTTP 200
56	msg_8deab90cb8108457	7f839f3327ceaca0	budget.spent	{"holder": "owner", "name": "requests_per_day", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_d870c973f967e897", "limit_name": "requests_per_day"}	2025-11-19 12:04:28.546957+00	\N	1	t	HTTP 200
54	msg_37ba92f90ad7ce64	7f839f3327ceaca0	budget.warning	{"holder": "owner", "name": "requests_per_day", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_d870c973f967e897", "limit_name": "requests_per_day"}	2025-11-19 12:04:28.546957+00	\N	1	t	HTTP 200
61	msg_e275121510827ff0	4330fc679cf84a0e	budget.warning	{"holder": "project", "name": "tokens_per_day", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_07e453e1435a7120", "limit_name": "tokens_per_day"}	2025-11-19 12:04:28.744687+00	\N	1	t	HTTP 200
60	msg_e275121510827ff0	7f839f3327ceaca0	budget.warning	{"holder": "project", "name": "tokens_per_day", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_07e453e1435a7120", "limit_name": "tokens_per_day"}	2025-11-19 12:04:28.744687+00	\N	1	t	HTTP 200
62	msg_2cce83e1b6eb79df	7f839f3327ceaca0	budget.spent	{"holder": "project", "name": "tokens_per_day", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_07e453e1435a7120", "limit_name": "tokens_per_day"}	2025-11-19 12:04:28.744687+00	\N	1	t	HTTP 200
76	msg_0fe2aa42fc0f4471	7f839f3327ceaca0	budget.warning	{"holder": "project", "name": "alerts", "limit": 0.01, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_a7c1289d68e8e4ce", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.362716+00	\N	1	t	HTTP 200
78	msg_ca5c8fc3e53964a5	7f839f3327ceaca0	budget.spent	{"holder": "project", "name": "alerts", "limit": 0.01, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_a7c1289d68e8e4ce", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.362716+00	\N	1	t	HTTP 200
79	msg_ca5c8fc3e53964a5	4330fc679cf84a0e	budget.spent	{"holder": "project", "name": "alerts", "limit": 0.01, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_a7c1289d68e8e4ce", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.362716+00	\N	1	t	HTTP 200
77	msg_0fe2aa42fc0f4471	4330fc679cf84a0e	budget.warning	{"holder": "project", "name": "alerts", "limit": 0.01, "used": 0.25, "remaining": 0, "resets_at": null, "project_id": "project_a7c1289d68e8e4ce", "limit_name": "cost_total", "currency": "EUR"}	2025-11-19 12:04:29.362716+00	\N	1	t	HTTP 200
89	msg_402eee8683e1799d	4330fc679cf84a0e	upstream.up	{"upstream": "recovers", "url": "http://127.0.0.1:41243"}	2025-11-19 12:04:30.031537+00	\N	1	t	HTTP 200
88	msg_402eee8683e1799d	7f839f3327ceaca0	upstream.up	{"upstream": "recovers", "url": "http://127.0.0.1:41243"}	2025-11-19 12:04:30.031537+00	\N	1	t	HTTP 200
29	msg_d3d931b9206fedd6	4330fc679cf84a0e	budget.spent	{"holder": "key", "name": "requests_per_month spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_625b8549ea725d7f", "owner_id": "user_a0868a57e592b15a", "project_id": null, "limit_name": "requests_per_month"}	2025-11-19 12:04:27.158551+00	\N	1	t	HTTP 200
34	msg_d740299e245beae2	4330fc679cf84a0e	budget.spent	{"holder": "owner", "name": "tokens_per_day", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_4f6cd5a4ed4a2060", "limit_name": "tokens_per_day"}	2025-11-19 12:04:27.286859+00	\N	1	t	HTTP 200
32	msg_5faa98108416476a	4330fc679cf84a0e	budget.warning	{"holder": "owner", "name": "tokens_per_day", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_4f6cd5a4ed4a2060", "limit_name": "tokens_per_day"}	2025-11-19 12:04:27.286859+00	\N	1	t	HTTP 200
31	msg_5faa98108416476a	7f839f3327ceaca0	budget.warning	{"holder": "owner", "name": "tokens_per_day", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_4f6cd5a4ed4a2060", "limit_name": "tokens_per_day"}	2025-11-19 12:04:27.286859+00	\N	1	t	HTTP 200
33	msg_d740299e245beae2	7f839f3327ceaca0	budget.spent	{"holder": "owner", "name": "tokens_per_day", "limit": 1, "used": 18, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_4f6cd5a4ed4a2060", "limit_name": "tokens_per_day"}	2025-11-19 12:04:27.286859+00	\N	1	t	HTTP 200
35	msg_b5f3ed973a33bc52	7f839f3327ceaca0	key.rotated	{"key_id": "key_1e9e20cf1b0b140a", "name": "replaced", "owner_id": "user_a0868a57e592b15a", "owner": "default", "project_id": null, "expires_at": "2026-02-17T12:04:27Z"}	2025-11-19 12:04:27.455874+00	\N	1	t	HTTP 200
47	msg_e5fd76a80ba750e6	7f839f3327ceaca0	budget.spent	{"holder": "owner", "name": "cost_per_month", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "owner_id": "user_5852d25db7588cf4", "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:28.12542+00	\N	1	t	HTTP 200
45	msg_5bcb6f543735fd45	7f839f3327ceaca0	budget.warning	{"holder": "owner", "name": "cost_per_month", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "owner_id": "user_5852d25db7588cf4", "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:28.12542+00	\N	1	t	HTTP 200
46	msg_5bcb6f543735fd45	4330fc679cf84a0e	budget.warning	{"holder": "owner", "name": "cost_per_month", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "owner_id": "user_5852d25db7588cf4", "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:28.12542+00	\N	1	t	HTTP 200
48	msg_e5fd76a80ba750e6	4330fc679cf84a0e	budget.spent	{"holder": "owner", "name": "cost_per_month", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "owner_id": "user_5852d25db7588cf4", "limit_name": "cost_per_month", "currency": "EUR"}	2025-11-19 12:04:28.12542+00	\N	1	t	HTTP 200
53	msg_b156c991032dd348	4330fc679cf84a0e	budget.spent	{"holder": "owner", "name": "cost_per_day", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_1955f063ed6e23ce", "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:28.386956+00	\N	1	t	HTTP 200
51	msg_e8723684e210bd9a	4330fc679cf84a0e	budget.warning	{"holder": "owner", "name": "cost_per_day", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_1955f063ed6e23ce", "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:28.386956+00	\N	1	t	HTTP 200
50	msg_e8723684e210bd9a	7f839f3327ceaca0	budget.warning	{"holder": "owner", "name": "cost_per_day", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_1955f063ed6e23ce", "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:28.386956+00	\N	1	t	HTTP 200
52	msg_b156c991032dd348	7f839f3327ceaca0	budget.spent	{"holder": "owner", "name": "cost_per_day", "limit": 0.25, "used": 0.25, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "owner_id": "user_1955f063ed6e23ce", "limit_name": "cost_per_day", "currency": "EUR"}	2025-11-19 12:04:28.386956+00	\N	1	t	HTTP 200
68	msg_42851e39639b0b98	7f839f3327ceaca0	budget.warning	{"holder": "project", "name": "requests_per_day", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_7475d08ad4b8cf27", "limit_name": "requests_per_day"}	2025-11-19 12:04:28.967604+00	\N	1	t	HTTP 200
70	msg_d89e52e2e57b0f8b	7f839f3327ceaca0	budget.spent	{"holder": "project", "name": "requests_per_day", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_7475d08ad4b8cf27", "limit_name": "requests_per_day"}	2025-11-19 12:04:28.967604+00	\N	1	t	HTTP 200
71	msg_d89e52e2e57b0f8b	4330fc679cf84a0e	budget.spent	{"holder": "project", "name": "requests_per_day", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_7475d08ad4b8cf27", "limit_name": "requests_per_day"}	2025-11-19 12:04:28.967604+00	\N	1	t	HTTP 200
69	msg_42851e39639b0b98	4330fc679cf84a0e	budget.warning	{"holder": "project", "name": "requests_per_day", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-11-20T00:00:00Z", "project_id": "project_7475d08ad4b8cf27", "limit_name": "requests_per_day"}	2025-11-19 12:04:28.967604+00	\N	1	t	HTTP 200
91	msg_3ea8767f8349753b	4330fc679cf84a0e	budget.warning	{"holder": "key", "name": "spent", "limit": 1, "used": 1, "remaining": 0, "resets_at": "2025-12-19T00:00:00Z", "key_id": "key_605684099eac1391", "owner_id": "user_e6713fa94630aab2", "project_id": "project_a7c1289d68e8e4ce", "limit_name": "requests_per_month"}	2025-11-19 12:04:32.029286+00	\N	1	t	HTTP 200
100	msg_b722c394dc848676	7f839f3327ceaca0	key.created	{"key_id": "key_9d593fe3755247f6", "name": "made while a webhook was down", "owner_id": "user_a0868a57e592b15a", "owner": "default", "project_id": null, "expires_at": "2026-02-17T12:04:33Z"}	2025-11-19 12:04:33.334793+00	2025-11-19 12:04:37.871548+00	1	f	HTTP 503
\.


--
-- Data for Name: end_users; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.end_users (key_id, month, name) FROM stdin;
key_bbd74c24e34fbf69	2025-11-19 00:00:00+00	first
key_f7645da7e607ebb1	2025-11-19 00:00:00+00	first
key_e5e36aa8356ecd82	2025-11-19 00:00:00+00	first
key_520ab4d6e10919e7	2025-11-19 00:00:00+00	first
key_11957a1eed507edd	2025-11-19 00:00:00+00	first
key_900434ad6d71efcd	2025-11-19 00:00:00+00	first
key_806440a56fdbb4e1	2025-11-19 00:00:00+00	Büro 検索
key_806440a56fdbb4e1	2025-11-19 00:00:00+00	xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx…07470b918212d42a2dee349a
key_806440a56fdbb4e1	2025-11-19 00:00:00+00	unpriced
key_14b079fd351e4505	2025-11-19 00:00:00+00	first
key_14b079fd351e4505	2025-11-19 00:00:00+00	second
key_14b079fd351e4505	2025-11-19 00:00:00+00	third
\.


--
-- Data for Name: gateways; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.gateways (id, applied, lease_until, knows_rules, upstreams, reported_at) FROM stdin;
gateway_65dfef260a7ffaa9	165	1798149022.187689	2	[{"name": "default", "models": [], "servers": [{"url": "http://127.0.0.1:41243", "healthy": true, "cause": null, "in_flight": 0, "queued": 0, "max_concurrent": null}]}, {"name": "paid", "models": [], "servers": [{"url": "http://127.0.0.1:41243", "healthy": true, "cause": null, "in_flight": 0, "queued": 0, "max_concurrent": null}]}, {"name": "replicas", "models": [], "servers": [{"url": "http://127.0.0.1:41243/a", "healthy": true, "cause": null, "in_flight": 0, "queued": 0, "max_concurrent": null}, {"url": "http://127.0.0.1:41243/b", "healthy": true, "cause": null, "in_flight": 0, "queued": 0, "max_concurrent": null}, {"url": "http://127.0.0.1:41243/c", "healthy": true, "cause": null, "in_flight": 0, "queued": 0, "max_concurrent": null}, {"url": "http://127.0.0.1:41243/d", "healthy": true, "cause": null, "in_flight": 0, "queued": 0, "max_concurrent": null}]}]	1798148956.325866
\.


--
-- Data for Name: group_members; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.group_members (group_id, user_id) FROM stdin;
group_6fd231a47c94ece8	user_0f02be2e726a47c1
\.


--
-- Data for Name: group_roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.group_roles (group_id, role_id) FROM stdin;
group_6fd231a47c94ece8	role_f7c7bb08b880a6cb
\.


--
-- Data for Name: groups; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.groups (id, name, description, created_at) FROM stdin;
group_6fd231a47c94ece8	platform	On call	2025-05-23 12:03:23.326329+00
\.


--
-- Data for Name: handles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.handles (number, id, holder_id, upstream, server) FROM stdin;
1	resp_3e0e03f71dd5471e90b0aaf623755daf	user_0f02be2e726a47c1	replicas	http://127.0.0.1:41243/a
2	session:d935dcfc660b4ea6966d4c64b38c99d2	session:user_0f02be2e726a47c1	replicas	http://127.0.0.1:41243/a
3	session:069e103f71814926a99d6bb566010c16	session:user_0f02be2e726a47c1	replicas	http://127.0.0.1:41243/a
4	resp_2f3ed9bd3abf4570a832413cd93bc598	key_538c570182296ae4	replicas	http://127.0.0.1:41243/b
5	session:75da305ad2d34589837f8d5151b3827a	session:key_538c570182296ae4	replicas	http://127.0.0.1:41243/b
6	session:6b5268dd632e4d8da7a3a3b43a69441b	session:key_538c570182296ae4	replicas	http://127.0.0.1:41243/b
\.


--
-- Data for Name: invitations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.invitations (user_id, digest, expires_at) FROM stdin;
user_ef9454c7f05372e1	\\xb4b3114e7d232c56b04cf1459660fa77701ac7958502ae7cf2c309186c0857ff	2025-12-19 12:04:14.830974+00
\.


--
-- Data for Name: key_secrets; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.key_secrets (digest, key_id, hashed_with, imported_digest, encrypted_copy, created_at, expires_at) FROM stdin;
\\x6cd8868539b625ccd1487ec10aab6464c501e54e002e1b82d8bdb8fc6ac301b7	key_63c95dd92b274e08	5e26dff9200a3bd3	\\x8238d9727058eeab303f0549fdc888ce9833d3457f123647b9c83dfc55471494	\N	2025-05-23 12:03:19.876755+00	\N
\\xbc424bbbba92a3277fdd7c9a04939d96ee0408c298a036d869a0ca5242110b0e	key_20c781fe6e72c431	5e26dff9200a3bd3	\\xd522261056676709e4abdd7935b9deb4a0f3a7baf65d89e1079b397ab85d914d	\N	2025-05-23 12:03:23.661679+00	\N
\\x5843c0fc87aa0b71f18c2a4b94c68a601cd9172bdee589580b071c7c5e0123d9	key_2819a4e4d4312ded	5e26dff9200a3bd3	\\xb89d0f55c645ad9d2e3674a7a427faf3457e4fc780459378ea33fc12a8ef5dd6	\N	2025-05-23 12:03:23.722359+00	\N
\\x53c3b950d94b876f415188654a9333c46bb00a816196541be122334add9667b9	key_9f24d6f5a55fdfa7	5e26dff9200a3bd3	\\x83de796aaa4e9429c88c4192f5d9dafdf43c473726550132c9e5b79457eacc7d	\N	2025-05-23 12:03:23.783666+00	\N
\\xa7f1a0126938aba288af1066005a97f9553249e0dd38810457ac2162e27542a2	key_f88a7d71e4a00e70	5e26dff9200a3bd3	\\x3a0690ef59f262b9cbd0988d424ef3bcb9e83ee5200a2206db12cc98dcbf9660	\N	2025-05-23 12:03:23.845858+00	2025-05-23 13:03:23.905916+00
\\x78b217d79d2a50fc4e6f143602725e4863acd5265187e9b80802c593578a8560	key_f88a7d71e4a00e70	5e26dff9200a3bd3	\\xf1763b949ac7743fce52bd03afa201ab64f6d47eb076366a90dbf669fd73a2f1	\N	2025-05-23 12:03:23.905916+00	\N
\\xde0b57c1d9d2749fd3e71ec11b439ce4fb4aefa9c478694a634e4d19362143d5	key_df8eb30aa140d0d6	sha256:5e26dff9200a3bd3	\\xde0b57c1d9d2749fd3e71ec11b439ce4fb4aefa9c478694a634e4d19362143d5	\N	2025-05-23 12:03:24.036706+00	\N
\\xbe5c30724a889a972acaa1933e98687873250b86deddc642c50c647e13793463	key_3b97fe67ca9927bd	5e26dff9200a3bd3	\\xf7d39597fbbedd2a7b22f55c7c814b4f07e9b9bdff580f27cee6a4ece0fc3c39	\N	2025-05-23 12:03:24.416165+00	\N
\\x6fae0db44a45fe6810ac60697df0640b25f823c7fa5ad17744f3c3f02565c94d	key_4d2397fa756755b1	5e26dff9200a3bd3	\\x066c8acae3dce92f257265f90de70224899a3316ffbfe7c5184ade53329b3bfc	\N	2025-05-23 12:03:24.544277+00	\N
\\x29764a8b5cab0b8144867d4453fc8228a39f0110c0d7d5467345cd3be0afd010	key_7c8eaefc1fbe12d5	5e26dff9200a3bd3	\\xd9f7b02de896a569d28874cceee0ab877b28847bcc1295adca2f190cc83dde65	\N	2025-05-23 12:03:24.846794+00	\N
\\x42507d5d2f950402a114101d361937935b9af4eb915f958c0ad81a2b92c9e498	key_92c195cea3115d06	5e26dff9200a3bd3	\\x6deabd08fbaa7dea44d2e1f4722a8b99ab8a3a2be9e043563b9c67d21a931251	gAAAAABpHZX8vshdRTuqsM-HHsvnBqbj78ZgUQKvM0ZwAUnJ7vI8TfiK6kzZiWLygNAq8EMqlOrdi6rbLfdWLG1RV4A6epA9ECsMxLrAYAohg_RwVAQCcHeH3v90Imh8BgoSTp5lOMzWpdwlE-otl_RxxBdJuSQVOA==	2025-05-24 12:03:31.746749+00	\N
\\xd3937f553fa5c66a7bfb96332d02c5352e801e5d4da182b27e3b2dd6486de94f	key_2735f0a990a68fed	c76d26408025e154	\\xabda290a1adac4f716088326a2075787ea7eb4e16c87da8638216afd5e258f4e	\N	2025-05-23 12:03:24.136771+00	\N
\\x3006b594d2ca190b38b7fe99244cd8a4a18b34526e3918ed5e52db4e4fd4f811	key_b2b18a257ed04df3	c76d26408025e154	\\xf946c9e5aad5cd3d45331d033c29afd66a83e38ea988fae7df2caaec22a6e875	\N	2025-05-23 12:03:19.876755+00	\N
\\x36dde7110425d75c4db9761e91cede57e8e0933bb30cdd06f380420cec8b9023	key_0e366811b03ebe7e	c76d26408025e154	\\x8054cb3d6bed7a6b4fc4ef0e4416b5d21a1a38a11572993891b15712ffd49ad4	gAAAAABpHZX90sgFvqruC3EiOXhbh1VODDG29hGG2q7VubEwZjgOvOUpPOaXtfN7mt44y-iqWX9zxeXoIuujcIzv409ZVcxeg9oFjWUAtBGWxfbS1RtzL5wLCe5uvce7nMJtj4FjTgg9sKTGALmGc7vbjdQocxcy9g==	2025-11-19 10:03:41.902651+00	\N
\\xd5ec7a2123bde27012534fbad5774eb30c1583ffd45c833c4383bf34bb0c14a9	key_4115bc2e3ef30426	c76d26408025e154	\\x162ec72ab5d5e72ac4e38e35e3c2bc3966f6da6cc7821b0e98ce7ab5ef8ca060	\N	2025-11-19 12:03:50.614799+00	\N
\\x3feed9223751fc73ad3a74732f7a1e7f50dc9adae88695beb83c4d10db60d8f4	key_ca2c89579deff559	c76d26408025e154	\\xd21b627d905fd472425a41470bb9ddb261c5045ba769d6c1d4f9481154c3380e	\N	2025-11-19 12:03:51.233355+00	\N
\\xc861c48bafcfa60fef08af0edcf5098b7d1424a7108c6f785d2fa7ab730b87a7	key_5ceed9ebbd5cbee9	c76d26408025e154	\\x00b0eae8a200ce6394a244b2170b60319d65ba8284344c9b6fa403047994a1d8	\N	2025-11-19 12:03:51.372447+00	\N
\\x61f658fb9514dfa4242e249788c68e2ab58d9eaa058f18f0ddcf281f3588c011	key_4b2ebe8cbd6cbe91	c76d26408025e154	\\x402d4712ddbe928da44b5e3058c420d0d5bb9a8a9c715fc277a4476e00d7e1dd	\N	2025-11-19 12:03:51.497226+00	\N
\\x158be5bfdd445b5757c8d99b2e978977e306f2d85b6c18250469ed587be96f2d	key_5a5753c605dce75a	c76d26408025e154	\\x51ac7cfa20f30a39d7eff8f13e16cc21cddb8732b7cc366487f006b2cb52599c	\N	2025-11-19 12:03:51.613185+00	\N
\\xef748bea00d9ac2cfa99de03ae84ff2ead910cd2fa6f91676745c83e6a7f1221	key_cceb620d46295896	c76d26408025e154	\\x6c142f4ad78e446d9bdc9e4954b1010212e0010fa4f412ecb7c659d51c83f3a1	\N	2025-11-19 12:03:51.770912+00	\N
\\xd21430177b2e892019b7e7438edd5053fba15dbef55df036c3aa2d15c893ec4d	key_8b0206a24b04d7ae	c76d26408025e154	\\x726b549e476944c1c60568e4e9740484c7fc1146a4891ac725c402e6f7192bcd	\N	2025-11-19 12:03:51.902758+00	\N
\\x3a53bbdc0b050282d5181ccf3f577f00c9f736058ee5e87f6e47641ae2120ed4	key_dacd4f26681acc48	c76d26408025e154	\\xc7c1ec2b6cf668e8058608272c001708ebc7b43218f073a211beb5b684c6858a	\N	2025-11-19 12:03:52.008373+00	\N
\\x4151f7e66416263bed50d80f6058c2f03dc06fe4c27d3b2bab769156308d4691	key_71628babacb53a12	c76d26408025e154	\\x6180fc667a376d7de029e2cda7d8d23b77a13c43a126c7684ff96e9416ee744f	\N	2025-11-19 12:03:52.103283+00	\N
\\x0bcd1540f1bce8dc558ab59d026f09f880892f3a5348024e622446988266f030	key_4538718b957347a9	c76d26408025e154	\\xd5ac626df1a0400e5de68e3f6ef7d9ea32e9f7b3dda372ee709ddba2f1e83e97	\N	2025-11-19 12:03:52.290733+00	\N
\\xa0ccf202b8dd7895651d7287801cb94ef3902e7aa2fa5a975503ba94424bf42f	key_96cda655f6aec8f6	c76d26408025e154	\\x07cbdb608e202be014e080d609a918e03a48fc3ae8dfbc62878c22b5c090404a	\N	2025-11-19 12:03:52.507426+00	\N
\\x3020c1ad9919199df7e9fba563e252063bc8ca3b047e613f99bac0c2a6b161fd	key_365180b2493e0126	c76d26408025e154	\\x4308832c19126016130354c1d2a40154827ca24a14426dd202e9f350fd56042f	\N	2025-11-19 12:03:52.715227+00	\N
\\x8df533a5af667212e84b2ccfddb73d98417d10f2db56dc0e3e1d93897d8fecc6	key_c4bc2820cbe92b76	c76d26408025e154	\\x9a00217cf91f52c467501fb986c42d738a3cf66412ab4680969f97401c1454ab	\N	2025-11-19 12:03:52.870711+00	\N
\\xef980131fbda6aacb95f08341267e969f4860f3ea24805b9b26e7a37fb834417	key_625b8549ea725d7f	c76d26408025e154	\\x1ead93993f88cbfe9b415e25f53e92622fd3270b08d49e5fd7a34da65517e5a6	\N	2025-11-19 12:03:52.974942+00	\N
\\x9841703dc21ecd74e7e99dfd1c76ca97c7405aac9be173479439412cf72ff9c3	key_fadf01ebc19ee7a1	c76d26408025e154	\\xb603b277999d638d1cd64a355d5a250f011960a9c458de192a5a83725c26f013	\N	2025-11-19 12:03:53.145577+00	\N
\\x9b9db5397fb3b43295b5f6f386421c13c4f272c77ab7b6491189df0cf2a56514	key_f287a7ee5be95c88	c76d26408025e154	\\x234736143ed392b47a67d7797bb932f0adedb9707cf1c6c028ddf0cd64b0c717	\N	2025-11-19 12:03:53.23784+00	\N
\\x2ca8f253af3faa75474a525c3481cb25fd4bca94f3fa461dc9ffbb4509b5d4ba	key_31717e46b82cf351	c76d26408025e154	\\xbc9f531ec782fc735c47fc9262282cbd672b4e10994d3e289ee54c46ada93f46	\N	2025-11-19 12:03:53.516206+00	\N
\\xbf6020164d859d9eea47402ada603d75c31cb9736d2e08c38cbadabc53536f84	key_a1b87acba5e1cb48	c76d26408025e154	\\x34054b05a033dad4c76b4bf7fe1f1f3754c36e3115f6d0e4d23f084a228148aa	\N	2025-11-19 12:03:53.687147+00	\N
\\x9b3e37cdcd8fae4a636a777b58f41b3c2dce57fb26267fcff9d592fee21e5946	key_f43093dc51a019e9	c76d26408025e154	\\xb53f4b59ebd27f413faa1d19376221aef59a7ce14caf2dc620d77f4cb1406ad5	\N	2025-11-19 12:03:53.931018+00	\N
\\xd25c585b9aaeebd646ca916c545d5bf4f819358aaad919324b1fccba9373f2a5	key_8c4a0f358525875f	c76d26408025e154	\\x7047557fe530ec8bfac24f5cb8345d394c29465c9fbe176787feedaf7facaa70	\N	2025-11-19 12:03:54.216711+00	\N
\\x05e1f4fead5bc90866556396bbc4b6a64b76bc4c405334281629a06ae6549938	key_172c4a5d7127cf6e	c76d26408025e154	\\xb4f815f8d9e81f1e1d208eb7eba70d314aea86eecfc8fbb7ebb3e9e17cdaa7ce	\N	2025-11-19 12:03:54.908476+00	\N
\\xfcccc2d265f4b6686dac9ce4ca782ac91f513a51dadc564e34978feedb5881fd	key_3a98d645db384231	c76d26408025e154	\\x2c23b5caed950da4577c29b40a85536d00648e2d39cdf754d0277d9c53f5b228	\N	2025-11-19 12:03:55.330683+00	\N
\\xf426eb1b318ba47c2b81c8615e206ae0c1886d370d2f2d314c151801c2112d64	key_5c926b2188ff07bd	c76d26408025e154	\\x27666a05ff31a313c60a46ae7e8eef8880e0b22c0fd9c047cd4e3705fe70c508	\N	2025-11-19 12:03:55.881102+00	\N
\\x335fab0015d0dfc7dfa64f9b45786d2b61281a4eda4a1c47c8e48818be52a639	key_3c7f090f24666055	c76d26408025e154	\\xef09641c7be52405a50a6a3fe2fefd48b34d58daa1e96a335a27605c12086b0f	\N	2025-11-19 12:03:57.38111+00	\N
\\xab4ac54b3c64c6649b1809db615632b25c41061a031cb0c39b608f6493a12e3c	key_b57563eb77bf9422	c76d26408025e154	\\x9256c86c40839c04b267d47164888b887d1b9b99210144a33466cf93a0805c31	\N	2025-11-19 12:03:57.845654+00	\N
\\x5810ad1fd61dc7e1275bcdabb04feb85afba80a7a825507c348b04613dc627ee	key_44b6bea5852369f3	c76d26408025e154	\\xeb7a835291dc20923605e667c24f3909f412ba5c988950c39d105b343f3ba39c	\N	2025-11-19 12:03:58.027733+00	\N
\\x0a978a166eb2d1cad417554e80f48fcdf8c77c2db1f03314e6ec79d0e5f558ca	key_329dd103d83931b9	c76d26408025e154	\\x3786ea7d7e11dcc53c67eb6c5d8a4a077492e189e1b93ea385d4c79a1bf0516f	\N	2025-11-19 12:03:58.588719+00	\N
\\x0c8308f373fec7d3a327bd044ad1e00e4d3fefeb13d1b60725e8756c1617b907	key_b424f2117e1a0c2a	c76d26408025e154	\\x4222c324382fcb04bd6b405b7b9303dcf1bbdd4987d26a2162d1ab399e05a5b0	\N	2025-11-19 12:03:58.744537+00	\N
\\xe73f389215cbb4e42540d0f6f87a8b5704a7a9194c8e7d9e6eab86329438ab9c	key_a3df9c595a3dc059	c76d26408025e154	\\xc29a1f43029ad0af5c1bd4e31f92afa12bd66a007c386862e960252c4967fcaf	\N	2025-11-19 12:03:58.959082+00	2085-11-04 12:03:59.093144+00
\\xe1dc65a334ce6a9c6515063f38ff995190831a9958ffe36beb6b1b87ea2411c8	key_a3df9c595a3dc059	c76d26408025e154	\\x59c5a3cd7122830b42d8edfc3b254aa02d011becbfa4e005bfb4d9d91d05632a	\N	2025-11-19 12:03:59.093144+00	\N
\\x72d34e9b9a49e20aa80cf313a55f59ad7b45778d351ad252fc1b44c3b6446d82	key_9e53e9f5ed94276d	c76d26408025e154	\\xdb9559e1ae27b84743bf232ac3b12c0294680300bfa6a571efe41810769b693c	\N	2025-11-19 12:04:00.64243+00	\N
\\x89b342cd05ab1b7e438516a4958c489d65b1b61dd0c4a72c56026f17de5cacbb	key_5c6a98d0c07e5859	c76d26408025e154	\\x4cee0b995cf77f2037cfad4a9020796978c6cee005b6102e4a12acea6051ceff	\N	2025-11-19 12:03:59.454721+00	\N
\\xd56da59393834634cebebdfc3f647f638604c944013f8c6496c7c670bf2901b7	key_2980ada719bc8a3f	c76d26408025e154	\\xcd074bb139b9bc4cad6c8e0c647a4fbf0664cde5bd7f2dbf70a59ae346c5ef81	\N	2025-11-19 12:04:00.190786+00	\N
\\xd78860a543de4081b433fa30e96e75064461e00c4daabc704b7e0ba827d834a7	key_996d2e017ca8c7ab	c76d26408025e154	\\x85a159c553687122c3f1f805d50694c0a7ae88db55f3d8b86e285a851ab24188	\N	2025-11-19 12:04:01.41073+00	\N
\\x2236fa42631ead36fc2059e81d08594577d29f3c20eea384caaf1fb4f4cafab5	key_954b84610ae66b0f	c76d26408025e154	\\x05c6e5267ab1aa8042aa55b241f8a04c8a593d0df696d5c1cb977fe631297ecb	\N	2025-11-19 12:04:01.235342+00	\N
\\x6533c70fe0fe33e5b2874df88237aa4b36111eca30ad2109a1c394e70c60d8e8	key_a233b5338ad4fd07	sha256:c76d26408025e154	\\x6533c70fe0fe33e5b2874df88237aa4b36111eca30ad2109a1c394e70c60d8e8	\N	2025-11-19 12:04:01.63705+00	\N
\\x23a8378fafa49a78628378b95caa53cf49a4ef21e03ff2505b9f76f7600f3c29	key_f37552d304733c09	c76d26408025e154	\\x3e54d6fc2b003c3cbd2e44a02aba1e7888905c9c2ec18985290bb235277f2a5c	\N	2025-11-19 12:04:01.792596+00	\N
\\x5356c6bdcba99980d77ee067af06ec85de093d29993684da365b671b8d440410	key_30d58aac7174359b	c76d26408025e154	\\x291881d46ac7f98481dd20fe003aee6b1fc6e33da4edccaf2118cedeffdaa980	\N	2025-11-19 12:04:03.054385+00	\N
\\x1be076b7daa92d9eb25bd7d723282d6308ac24f4df610379cf2c68f82452e4ad	key_cd3d55c4aee31680	c76d26408025e154	\\x72e2ec2e39b987ce06eef6fb0c523ad56556ce93de459b64a6f5b146e928e8fd	\N	2025-11-19 12:04:03.572386+00	\N
\\xcf557287f742b7739f430cb7fc8037dd25fa6aaadd89ef4e810e1106b49f2ac7	key_0771e141a2c9f1bd	c76d26408025e154	\\xc6a7d96352c12aaea5e9ae69a9c6cc79bd414def78dc9cd0a4e1c6a1178d09bf	\N	2025-11-19 12:04:04.291452+00	\N
\\x9af867b28a3436d656af8f421c06069ede55bea9cdd0b004b705c7aaeaac4004	key_91afb0ae2d7037f9	c76d26408025e154	\\x12b2df4c10243c37b21f3f4b841280e05b08cb2a8fa59a5c121976b8321084fd	\N	2025-11-19 12:04:04.407559+00	\N
\\x0d780d351d0fd61d877c6989b7833255beea64dc268cdc15216bb827b67e9f9d	key_ff3c0271964a6542	c76d26408025e154	\\x5d945d5fa134b61c72ab61987c584f2546fa09e77c22291e6314701fb5cacedc	\N	2025-11-19 12:04:04.871854+00	\N
\\x32972c7e53079a63b9cc2f2a0414344e67e0baaeebfd96029d2c9b6f70b403bd	key_cf449bb2bcef8e7b	c76d26408025e154	\\x5ad6ac60bdc0b433be9070084e427b03e5e48b5e404ad8c8c7096d57e1804b91	\N	2025-11-19 12:04:05.040164+00	\N
\\xe7d30daa3f01d77a7b2fcab8a2b4af89a5276594ac47d370135391dea42c883a	key_d073f38aa2b730f1	c76d26408025e154	\\x3e993cabf9f224726361d6e7282b07ab051078048b7a68620be7568143e5fb75	\N	2025-11-19 12:04:05.210584+00	\N
\\xfa6d7b29d24298c279c4aef911bf6728a4b0d1065455e1be229a816c4769ea91	key_bbd74c24e34fbf69	c76d26408025e154	\\xd32e9ea21fa99767344224a1e98ed5bf30e0e9035c0cf803c8df31cf64c93076	\N	2025-11-19 12:04:05.471047+00	\N
\\xa01184c45336750d29a27fade9f14530e9b6d87b4b4308de314dbc4e5ea46ad2	key_3d93285b5b85fd3b	c76d26408025e154	\\xc1beac7a344684bb2873e858d1b7a9a1ef7f67b72614e2c0ef5ed28fb215c759	\N	2025-11-19 12:04:06.166127+00	\N
\\xdcad3d6b6a69dbb3aaa83b46e8fd34064c541596b7e5d8c75b841f384ca84bcd	key_ea910c60202f5715	c76d26408025e154	\\x467ece3ade302d3d8b5f7213117e5c328584426ba4db27e922e9695d65c172be	\N	2025-11-19 12:04:06.335645+00	\N
\\x2f92375fc350f70270ec92f357d1655d8b12e18c2b8fdaa7d8e13b5397b6d2dd	key_024fbe521c0e3a8e	c76d26408025e154	\\xa91ca96e52075df66911aaa3f3a303aaca61c0b7553798b74ca290b90bfe3ec5	\N	2025-11-19 12:04:06.533849+00	\N
\\x93b54a263fca5400903dbd1310784381876121b917e39ac779d135cae649dd9f	key_f7645da7e607ebb1	c76d26408025e154	\\xf53641474f09e35a83f6794082caf7a9f17ecc1c1334160ed7f2e8956f819eb5	\N	2025-11-19 12:04:06.722445+00	\N
\\xb32f4d4846581f5c51c6062f401eb1d022eb185c520b5f668c1b2919ea1173f5	key_f160463e7cedfe77	c76d26408025e154	\\x0d40739565a910fe641ee882b15bef5f5c0181c0ce88308ea9c6dbd161f92631	\N	2025-11-19 12:04:07.273464+00	\N
\\x8744255ed029fa5557dedc6c260a456b2c644151c5343692f1ba35827f61fcb2	key_249e7778f8c1b170	c76d26408025e154	\\x902e63e31202877515d913e9ec96faa2129807c31adb4eabd8d14efc1fdcc842	\N	2025-11-19 12:04:07.426829+00	\N
\\xfc506f3e13df7a953f35693926b6c45e209ac1130d9a942bcc1dd8eadc032b3a	key_4d2445e8745f51ce	c76d26408025e154	\\x7f4c17224da6d8d81ba7a8482d304b3befacf12588b2e57d1b2e21550a7809f3	\N	2025-11-19 12:04:07.620183+00	\N
\\x2c1585cee5055e5b42597c29600ad1ea8075b438ad6140dab654b09a4fe965f5	key_e5e36aa8356ecd82	c76d26408025e154	\\xea7c76ec060e36d98c43a9b05e42de6346696554ae9043e478a2485f6d05fb1c	\N	2025-11-19 12:04:07.780878+00	\N
\\x712687804d2ac49e005d752ac43d35977a73d27184b0bccb31bf28aacdf35c55	key_f5a1262615fb4239	c76d26408025e154	\\xde0310a3bca7e96597522c6c4fe968bed7fe7d9521f1fc475c37737ecbf2ecac	\N	2025-11-19 12:04:08.413159+00	\N
\\x8cdbdae4b335dfaef239ce25f2bd9146126dd6e323858cacd5fb29afc5380c9f	key_d19f0be3bc14896d	c76d26408025e154	\\x6d1f066b4b492101bfe1bd4cc24058336a723194a6afd13445d0fa16b7058501	\N	2025-11-19 12:04:08.580585+00	\N
\\x35089b234f020635d5b2b28b08b583386065d1cd79f04431e187c0cdd2d39f8b	key_30cf433dae0243e9	c76d26408025e154	\\xe5d2a0f3b769e7c33516290d24607a3693fc0037135c817ce6d3867251dae840	\N	2025-11-19 12:04:08.746566+00	\N
\\xff7cae5d39b4d9374d2a09ef0dad78fde45286009689642a44ffd7409fb5b155	key_520ab4d6e10919e7	c76d26408025e154	\\x6621a16bb2020205a7359b74300a8ef51a2d6c7fd0b3a02e3e772b4e2945e34a	\N	2025-11-19 12:04:08.933613+00	\N
\\x473ab9dd53774c0e1ac96d8f095bea1c71206dd26166976ae526a5a4944c0a6f	key_81cfe75805c57d75	c76d26408025e154	\\xb3be83b324feb8821931d595b78f7188fe6e8d2146fa1b906a70a455dea2f5fa	\N	2025-11-19 12:04:09.372202+00	\N
\\x7fbdfdf8acc12023b6e54a87d4dd0ab8826f3bc4f2a80090f9be13ebf6c34138	key_61362f0bec1f2832	c76d26408025e154	\\xf332aeb708910340b9fd8c2bc7fc56b256b23c0aece00f743d5d6e80461d90d5	\N	2025-11-19 12:04:09.496938+00	\N
\\x8c079fe17db4c9b5c1846486fd14aec9608c8d88d382a10c5b47c3e0f971fecd	key_4db3b0ee2eb6c65e	c76d26408025e154	\\x3ea45f44dd5cb29b162774a1784f334e2ffc668c7dec4937f1f9af66f079a3c3	\N	2025-11-19 12:04:09.634887+00	\N
\\xec5522db75659718b66b17dc37834ae694901ff8474d7a8d527f142924932cdb	key_11957a1eed507edd	c76d26408025e154	\\xef56935e3102e476ce2275c346a8ed0dfeb30b6dbbe9c2f97a13ea269135e4e8	\N	2025-11-19 12:04:09.795233+00	\N
\\x8e1b61c1ebcdf0bfb967c972a73179d496cfb601242337413860fdde001bc139	key_26a425b6379593f0	c76d26408025e154	\\x41d355aa928aadea33465cc928f066192d2db80f2757bc42ecd6d52bf86d3250	\N	2025-11-19 12:04:11.021648+00	\N
\\x531e20c1465af13bc8c01cff4a22714a22bd2fdbd81686ad7cb9efd46bcf10e2	key_e3835ee8be765b75	c76d26408025e154	\\xdd405e295f51a74d428ab383509d4224a4aef0d4edd51e3057af4bef511858e8	\N	2025-11-19 12:04:12.32528+00	\N
\\x7405fe484dd8d51b55a24abff245ace7feeb6e7f901419f232bff88f467e9908	key_e62bf815bb87b5d8	c76d26408025e154	\\x9ae050f7f6f2fe37c4c7221e46ed5090603e2ac9c07b073c1a87f8effdf979ec	\N	2025-11-19 12:04:12.453383+00	\N
\\xcf57e6f416736170b6e15f7bfb2b578200f003dd9146d433b0d291f4a818de8e	key_9bf4841a24b06f4f	c76d26408025e154	\\x2babbf37e6ae0afb85372612d824196e89011905b6178ab9370eb847dac75ee1	\N	2025-11-19 12:04:12.530826+00	\N
\\x2c69b8fa553a21976119459e8735c0eaefc86c1f0c4ac139b2572f4c2d61e6e6	key_265935f8991187f0	c76d26408025e154	\\x02eae759e264dc50343624376d01eb56e541b3ce65b6b52c382d729bd377bae8	\N	2025-11-19 12:04:12.606587+00	\N
\\xaf4b11143a8dc319fd3f3aa7076a664e42a8c925550075abdaddc4f141e8902d	key_538c570182296ae4	c76d26408025e154	\\x2a71fd82d3a7c8f8cdd78a64765bdc0412e97cc43d459cde657844973fd60dbe	\N	2025-11-19 12:04:12.942632+00	\N
\\xa188b914e3559f83d26fa4c03441fb117a764fc04126abb533e16299966a309e	key_42a040826bd26f64	c76d26408025e154	\\x43e075822ce0f4c3cce2b357d83e9af7e8f0ccf572c2349c05a4736e0100af35	\N	2025-11-19 12:04:13.030258+00	\N
\\xaafcf779a284617838cfc52d53da39ff53220871f115920cfe6fc8ff826c695d	key_7841128b23f4d557	c76d26408025e154	\\x92ee2daa390bc6a3a2826b01e186715727294d0b6110ba2ba55c22b192fcb9cb	\N	2025-11-19 12:04:13.10236+00	\N
\\x407864aeec036298873e8522376000fe8821f3d8fb522ca1cc46fd383d32bb19	key_2cdeefee124d74ce	c76d26408025e154	\\xa578c10806fef36b887db259030155d335cb51791b751473fb8fdc2d47b33a7f	\N	2025-11-19 12:04:14.017005+00	\N
\\x534f80ea5c7b731b978e4cedf94f4d5c0a0c0bca433bc62d914596bcca41923c	key_900434ad6d71efcd	c76d26408025e154	\\x59e3c09cf67ff0e81668b0dd0dc0dfd2a8be06226bcc6c23ab0367f1eecc79a4	\N	2025-11-19 12:04:10.282462+00	\N
\\xcf7c567ca50aad0b1f988d1eb779516e860192cd8cbf86325b9cebddca6777c9	key_77460436ea2de3ac	c76d26408025e154	\\xb57a9b05f1ea30709b3a4d78b1cb3b701c01e0fbd56c67b6e7314a885e61ae71	\N	2025-11-19 12:04:10.695496+00	\N
\\x077442bcea00119825aa7af8d4b692920dcbc9813493371bed6d47eb195360f0	key_44f221d3029822e7	c76d26408025e154	\\x325c1bc7dc608bbb8920588a703e4cacc3dfa9f0fc286cfa98c6408b16c72a30	\N	2025-11-19 12:04:11.326912+00	\N
\\x24a05fd7183d7cce2cd17e8c1c1687fa65635e33eaf46d3533d078eb2f252825	key_806440a56fdbb4e1	c76d26408025e154	\\xa1bf2407a21f4feec750f323fd336d214a1177b703a2b469a81e51b850bdb376	\N	2025-11-19 12:04:11.425266+00	\N
\\x8d953ff909cbafdd977a1c7c7dcc3f23423390ee3e893fd8eb202cd7bc3696ba	key_14b079fd351e4505	c76d26408025e154	\\x1ddd3bbcada3036b3f9ad8aaa0806d23486fbb22413e21b81b4d1f029b2bfdb0	\N	2025-11-19 12:04:11.624876+00	\N
\\x79edadbca9d0b5e2668809555bd7f004d42964f39f076a72abefa4c8f9b355c7	key_8bf6fcd13717fb80	c76d26408025e154	\\x55631b63c9e524cb9ad4232a96f780024b65f58fc7aa004931b8dbe94119efc1	\N	2025-11-19 12:04:11.93136+00	\N
\\x4a744b50e308f59612be24bece559ae6447337fa8c28d21eb315bc2e3e2da4b2	key_bbc7e1e8f46a0918	c76d26408025e154	\\xef039177cf0f32ad9148c623ab99354cb9b62277447d818b340c0b3b078c4c01	\N	2025-11-19 12:04:13.682671+00	\N
\\xe3445e545ef4e99458f9856dd22dfeb6c29bbffc0b6e35be8403b485e812e9da	key_bbc937db1365cc56	identity	\N	\N	2025-11-19 12:04:14.365562+00	\N
\\xa6a935c51ede1e770b433b9b2703861c40f89ee6c9d486fd663c3b3ed2bcf41f	key_637e4db1a9db1949	identity	\N	\N	2025-11-19 12:04:14.484074+00	\N
\\xeac4328e12ac49394d1a15cb9d4076bbc710b33d7454d07faa0b3899ec7f034e	key_605684099eac1391	c76d26408025e154	\\x119f15f38f1a38ba5038b5bc3ce00da7bab0cb23ef4dec674b28f7c0235c29a5	\N	2025-11-19 12:04:26.276635+00	\N
\\x9d03ba9ac539c95392b21f5182e2814b2ac097f2146e752217f583f23da64c30	key_1e9e20cf1b0b140a	c76d26408025e154	\\xcfc2cffcd9a4df1447d4bc5ba9818c513427e1f4b2c5b288361750ce7b9159ec	\N	2025-11-19 12:04:27.455874+00	\N
\\x2a672d72beebc9aa458cd8786311071b00d3dddc9165d488052a6f59731e95d5	key_9d593fe3755247f6	c76d26408025e154	\\xb15ee1bd98251c0fc874acf6f35d26885d0dff77b7d025e83166bb77ea26de1e	\N	2025-11-19 12:04:33.334793+00	\N
\.


--
-- Data for Name: keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.keys (number, id, name, owner_id, project_id, environment, status, status_reason, prefix, last4, scopes, models, ip_allowlist, limits, referrers, metadata, admin_bounds, expires_at, inactivity_days, active_at, rotated_at, created_at, created_by, parent_id, last_used_at, total_calls, end_user_limits, track_end_users, tools, identity) FROM stdin;
1	key_63c95dd92b274e08	First client key	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	05bB	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1748001799.8767548	2025-05-23 12:03:19.876755+00	2025-05-23 12:03:19.876755+00	system	\N	\N	0	{}	f	[]	{}
3	key_20c781fe6e72c431	unused since the master secret changed	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	15eX	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1748001803.6616788	2025-05-23 12:03:23.661679+00	2025-05-23 12:03:23.661679+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
4	key_2819a4e4d4312ded	expired by date	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	lswc	[]	[]	[]	{}	[]	{}	{"scopes": [], "expires_at": 1748088203.7223592}	2025-05-24 12:03:23.722359+00	\N	1748001803.7223592	2025-05-23 12:03:23.722359+00	2025-05-23 12:03:23.722359+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
5	key_9f24d6f5a55fdfa7	expired by inactivity	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	XyKc	[]	[]	[]	{}	[]	{}	{"scopes": [], "inactivity_days": 7}	\N	7	1748001803.7836664	2025-05-23 12:03:23.783666+00	2025-05-23 12:03:23.783666+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
6	key_f88a7d71e4a00e70	overlap ended	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	BbHL	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1748001803.845858	2025-05-23 12:03:23.905916+00	2025-05-23 12:03:23.845858+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
7	key_df8eb30aa140d0d6	imported by SHA-256 long ago	user_a0868a57e592b15a	\N	live	active	\N			[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1748001804.0367057	2025-05-23 12:03:24.036706+00	2025-05-23 12:03:24.036706+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
11	key_7c8eaefc1fbe12d5	sign-in too old	user_6234bf017605bb75	\N	live	active	\N	gw_live_	Bhra	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1748001804.8467941	2025-05-23 12:03:24.846794+00	2025-05-23 12:03:24.846794+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
19	key_cceb620d46295896	from this address	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	jVlI	[]	[]	["127.0.0.1", "2001:db8::/32"]	{}	[]	{}	{"scopes": [], "ip_allowlist": ["127.0.0.1", "2001:db8::/32"]}	\N	\N	1763553831.7709117	2025-11-19 12:03:51.770912+00	2025-11-19 12:03:51.770912+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
9	key_3b97fe67ca9927bd	cost_total spent long ago	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	KXq3	[]	[]	[]	{"cost_total": 0.25}	[]	{}	{"scopes": [], "limits": {"cost_total": 0.25}}	\N	\N	1748001804.449749	2025-05-23 12:03:24.416165+00	2025-05-23 12:03:24.416165+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-05-23 12:03:24.449749+00	1	{}	t	[]	{}
10	key_4d2397fa756755b1	cost_per_month spent long ago	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	de3l	[]	[]	[]	{"cost_per_month": 0.25}	[]	{}	{"scopes": [], "limits": {"cost_per_month": 0.25}}	\N	\N	1748001804.5739453	2025-05-23 12:03:24.544277+00	2025-05-23 12:03:24.544277+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-05-23 12:03:24.573945+00	1	{}	t	[]	{}
20	key_8b0206a24b04d7ae	from other addresses	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	sL3B	[]	[]	["192.0.2.0/24"]	{}	[]	{}	{"scopes": [], "ip_allowlist": ["192.0.2.0/24"]}	\N	\N	1763553831.9027584	2025-11-19 12:03:51.902758+00	2025-11-19 12:03:51.902758+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
12	key_92c195cea3115d06	copy kept under the previous master secret	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	tg1u	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1748088211.7467487	2025-05-24 12:03:31.746749+00	2025-05-24 12:03:31.746749+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
21	key_dacd4f26681acc48	no referrer	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	Xsj9	[]	[]	[]	{}	["*.example.com"]	{}	{"scopes": [], "referrers": ["*.example.com"]}	\N	\N	1763553832.0083733	2025-11-19 12:03:52.008373+00	2025-11-19 12:03:52.008373+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
13	key_0e366811b03ebe7e	copy kept under the present master secret	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	0gEH	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763546621.9026508	2025-11-19 10:03:41.902651+00	2025-11-19 10:03:41.902651+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
8	key_2735f0a990a68fed	moved to the new master secret	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	9waK	["chat"]	[]	[]	{}	[]	{}	{"scopes": ["chat"]}	\N	\N	1763546621.3809586	2025-05-23 12:03:24.136771+00	2025-05-23 12:03:24.136771+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 10:03:41.380958+00	2	{}	f	[]	{}
2	key_b2b18a257ed04df3	Admin key from the settings	user_3561f4b267e8cc20	\N	live	active	\N	gw_live_	klmn	["*"]	[]	[]	{}	[]	{}	{"scopes": ["*"]}	\N	\N	1763553830.4847283	2025-05-23 12:03:19.876755+00	2025-05-23 12:03:19.876755+00	system	\N	2025-11-19 12:03:50.484728+00	0	{}	f	[]	{}
15	key_ca2c89579deff559	test	user_a0868a57e592b15a	\N	test	active	\N	gw_test_	zhCp	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553831.2333546	2025-11-19 12:03:51.233355+00	2025-11-19 12:03:51.233355+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
16	key_5ceed9ebbd5cbee9	staging	user_a0868a57e592b15a	\N	staging	active	\N	gw_staging_	vdnK	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553831.3724475	2025-11-19 12:03:51.372447+00	2025-11-19 12:03:51.372447+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
17	key_4b2ebe8cbd6cbe91	dev	user_a0868a57e592b15a	\N	dev	active	\N	gw_dev_	NaR1	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553831.4972258	2025-11-19 12:03:51.497226+00	2025-11-19 12:03:51.497226+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
18	key_5a5753c605dce75a	scopes, models and dates	user_bcab42cbf3094eec	\N	live	active	\N	gw_live_	QPgS	["write:chat", "read:models"]	["qwen-*"]	[]	{}	[]	{}	{"scopes": ["write:chat", "read:models"], "models": ["qwen-*"], "expires_at": 3655713831.613185, "inactivity_days": 36500}	2085-11-04 12:03:51.613185+00	36500	1763553831.613185	2025-11-19 12:03:51.613185+00	2025-11-19 12:03:51.613185+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
24	key_96cda655f6aec8f6	privileged	user_0f02be2e726a47c1	\N	live	active	\N	gw_live_	JDZ5	["operator"]	[]	[]	{}	[]	{}	{"scopes": ["operator"]}	\N	\N	1763553832.5074263	2025-11-19 12:03:52.507426+00	2025-11-19 12:03:52.507426+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
25	key_365180b2493e0126	concurrent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	b5Ci	[]	[]	[]	{"concurrent": 2}	[]	{}	{"scopes": [], "limits": {"concurrent": 2}}	\N	\N	1763553832.7152267	2025-11-19 12:03:52.715227+00	2025-11-19 12:03:52.715227+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
14	key_4115bc2e3ef30426	plain	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	EQyX	[]	[]	[]	{}	[]	{"team": "B\\u00fcro \\u691c\\u7d22 \\ud83d\\udd11", "cost": 1.5, "tags": ["a", null, true], "more": {"n": 1}}	{"scopes": []}	\N	\N	1763553831.1721027	2025-11-19 12:03:50.614799+00	2025-11-19 12:03:50.614799+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:03:51.172103+00	2	{}	f	[]	{}
22	key_71628babacb53a12	search	user_bcab42cbf3094eec	project_77bd8d22518bccd7	live	active	\N	gw_live_	PGLE	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553832.2024693	2025-11-19 12:03:52.103283+00	2025-11-19 12:03:52.103283+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:03:52.202469+00	1	{}	f	[]	{}
26	key_c4bc2820cbe92b76	requests_per_minute	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	3dru	[]	[]	[]	{"requests_per_minute": 1}	[]	{}	{"scopes": [], "limits": {"requests_per_minute": 1}}	\N	\N	1763553832.8707113	2025-11-19 12:03:52.870711+00	2025-11-19 12:03:52.870711+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
28	key_fadf01ebc19ee7a1	tokens_per_minute	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	jQvD	[]	[]	[]	{"tokens_per_minute": 1}	[]	{}	{"scopes": [], "limits": {"tokens_per_minute": 1}}	\N	\N	1763553833.1455774	2025-11-19 12:03:53.145577+00	2025-11-19 12:03:53.145577+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
31	key_a1b87acba5e1cb48	disabled	user_a0868a57e592b15a	\N	live	disabled	disabled_by_admin	gw_live_	9w5V	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553833.687147	2025-11-19 12:03:53.687147+00	2025-11-19 12:03:53.687147+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
32	key_f43093dc51a019e9	revoked	user_a0868a57e592b15a	\N	live	revoked	\N	gw_live_	zxa2	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553833.931018	2025-11-19 12:03:53.931018+00	2025-11-19 12:03:53.931018+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
33	key_8c4a0f358525875f	leaked	user_a0868a57e592b15a	\N	live	revoked	leaked	gw_live_	ztcO	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553834.2167108	2025-11-19 12:03:54.216711+00	2025-11-19 12:03:54.216711+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
30	key_31717e46b82cf351	bound by its owner	user_78d83f85c2013aa9	\N	live	active	\N	gw_live_	jATr	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553833.5874019	2025-11-19 12:03:53.516206+00	2025-11-19 12:03:53.516206+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:03:53.587402+00	1	{}	f	[]	{}
23	key_4538718b957347a9	support	user_bcab42cbf3094eec	project_1e7c1b61f81c8b71	live	active	\N	gw_live_	nGrl	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553832.3592775	2025-11-19 12:03:52.290733+00	2025-11-19 12:03:52.290733+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:03:52.359278+00	1	{}	f	[]	{}
27	key_625b8549ea725d7f	requests_per_month spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	Abay	[]	[]	[]	{"requests_per_month": 1}	[]	{}	{"scopes": [], "limits": {"requests_per_month": 1}}	\N	\N	1763553833.0303967	2025-11-19 12:03:52.974942+00	2025-11-19 12:03:52.974942+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:03:53.030397+00	1	{}	f	[]	{}
29	key_f287a7ee5be95c88	tokens_per_month spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	zrFj	[]	[]	[]	{"tokens_per_month": 1}	[]	{}	{"scopes": [], "limits": {"tokens_per_month": 1}}	\N	\N	1763553833.290683	2025-11-19 12:03:53.23784+00	2025-11-19 12:03:53.23784+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:03:53.290683+00	1	{}	f	[]	{}
35	key_172c4a5d7127cf6e	left its project	user_07159c1f1473ce08	project_77bd8d22518bccd7	live	expired	left_project	gw_live_	23PB	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553834.9084759	2025-11-19 12:03:54.908476+00	2025-11-19 12:03:54.908476+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
36	key_3a98d645db384231	lost the permission	user_07159c1f1473ce08	\N	live	expired	permission_lost	gw_live_	qgTB	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553835.3306825	2025-11-19 12:03:55.330683+00	2025-11-19 12:03:55.330683+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
37	key_5c926b2188ff07bd	owner disabled	user_a7f7f460f4dc790c	\N	live	active	\N	gw_live_	g5W3	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553835.8811023	2025-11-19 12:03:55.881102+00	2025-11-19 12:03:55.881102+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
38	key_3c7f090f24666055	disabled by its owner	user_bcab42cbf3094eec	\N	live	disabled	disabled_by_owner	gw_live_	s5xc	[]	[]	[]	{}	[]	{}	{}	\N	\N	1763553837.3811104	2025-11-19 12:03:57.38111+00	2025-11-19 12:03:57.38111+00	user_bcab42cbf3094eec	\N	\N	0	{}	f	[]	{}
40	key_44b6bea5852369f3	revoked parent's child	user_bcab42cbf3094eec	\N	live	revoked	ancestor_revoked	gw_live_	HMCg	["chat"]	[]	[]	{}	[]	{}	{}	\N	\N	1763553838.027733	2025-11-19 12:03:58.027733+00	2025-11-19 12:03:58.027733+00	user_bcab42cbf3094eec	key_b57563eb77bf9422	\N	0	{}	f	[]	{}
39	key_b57563eb77bf9422	revoked parent	user_bcab42cbf3094eec	\N	live	revoked	\N	gw_live_	mIMF	["api_keys", "chat"]	[]	[]	{}	[]	{}	{}	\N	\N	1763553837.8456538	2025-11-19 12:03:57.845654+00	2025-11-19 12:03:57.845654+00	user_bcab42cbf3094eec	\N	\N	0	{}	f	[]	{}
41	key_329dd103d83931b9	live parent	user_bcab42cbf3094eec	\N	live	active	\N	gw_live_	nUir	["api_keys", "chat"]	[]	[]	{}	[]	{}	{}	\N	\N	1763553838.5887191	2025-11-19 12:03:58.588719+00	2025-11-19 12:03:58.588719+00	user_bcab42cbf3094eec	\N	\N	0	{}	f	[]	{}
42	key_b424f2117e1a0c2a	live parent's child	user_bcab42cbf3094eec	\N	live	active	\N	gw_live_	kayi	["chat"]	[]	[]	{}	[]	{}	{}	\N	\N	1763553838.7445369	2025-11-19 12:03:58.744537+00	2025-11-19 12:03:58.744537+00	user_bcab42cbf3094eec	key_329dd103d83931b9	\N	0	{}	f	[]	{}
43	key_a3df9c595a3dc059	secret in its overlap	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	HsNB	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553838.9590816	2025-11-19 12:03:59.093144+00	2025-11-19 12:03:58.959082+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
44	key_5c6a98d0c07e5859	secret rotated away	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	MoxY	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553839.2943838	2025-11-19 12:03:59.454721+00	2025-11-19 12:03:59.294384+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
45	key_9e53e9f5ed94276d	overlap cut short	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	KeFD	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553840.038726	2025-11-19 12:04:00.64243+00	2025-11-19 12:04:00.038726+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
46	key_2980ada719bc8a3f	rotator	user_3561f4b267e8cc20	\N	live	revoked	\N	gw_live_	g3fV	["*", "admin"]	[]	[]	{}	[]	{}	{"scopes": ["*", "admin"]}	\N	\N	1763553840.1907864	2025-11-19 12:04:00.190786+00	2025-11-19 12:04:00.190786+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
47	key_954b84610ae66b0f	imported by secret, unused	user_a0868a57e592b15a	\N	live	active	\N		0a8d	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553841.2353423	2025-11-19 12:04:01.235342+00	2025-11-19 12:04:01.235342+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
49	key_a233b5338ad4fd07	imported by SHA-256, unused	user_a0868a57e592b15a	\N	live	active	\N			[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553841.63705	2025-11-19 12:04:01.63705+00	2025-11-19 12:04:01.63705+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
48	key_996d2e017ca8c7ab	imported by secret, used	user_a0868a57e592b15a	\N	live	active	\N		85bf	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553841.5305777	2025-11-19 12:04:01.41073+00	2025-11-19 12:04:01.41073+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:01.530578+00	1	{}	f	[]	{}
50	key_f37552d304733c09	imported by SHA-256, used	user_a0868a57e592b15a	\N	live	active	\N			[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553841.8883665	2025-11-19 12:04:01.792596+00	2025-11-19 12:04:01.792596+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:01.888366+00	1	{}	f	[]	{}
51	key_30d58aac7174359b	h2ogpte	user_f4da0df80c91152a	\N	live	active	\N	gw_live_	q0Vf	["*"]	[]	[]	{}	[]	{}	{"scopes": ["*"]}	\N	\N	1763553843.0543854	2025-11-19 12:04:03.054385+00	2025-11-19 12:04:03.054385+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
52	key_cd3d55c4aee31680	MCP key	user_1790646f035f4869	project_6489da49f5082598	live	active	\N	gw_	nuMw	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553843.5723858	2025-11-19 12:04:03.572386+00	2025-11-19 12:04:03.572386+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
53	key_0771e141a2c9f1bd	langgraph	user_f4da0df80c91152a	\N	live	active	\N	ak_live_	MGyd	[]	[]	[]	{}	[]	{}	{}	2125-10-26 12:04:04.291452+00	\N	1763553844.2914522	2025-11-19 12:04:04.291452+00	2025-11-19 12:04:04.291452+00	user_f4da0df80c91152a	\N	\N	0	{}	f	[]	{}
54	key_91afb0ae2d7037f9	gatewayz	user_f4da0df80c91152a	\N	live	active	\N	gw_live_	Gvli	["write:chat"]	[]	[]	{"requests_per_month": 1000}	[]	{"gatewayz_scope_permissions": {"written": {"write": ["chat"]}, "scopes": ["write:chat"]}}	{}	\N	\N	1763553844.407559	2025-11-19 12:04:04.407559+00	2025-11-19 12:04:04.407559+00	user_f4da0df80c91152a	key_30d58aac7174359b	\N	0	{}	f	[]	{}
58	key_bbd74c24e34fbf69	end user's requests_per_day spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	mEtp	[]	[]	[]	{}	[]	{}	{"scopes": [], "end_user_limits": {"requests_per_day": 1}}	\N	\N	1763553845.5679898	2025-11-19 12:04:05.471047+00	2025-11-19 12:04:05.471047+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:05.56799+00	1	{"requests_per_day": 1}	f	[]	{}
56	key_cf449bb2bcef8e7b	owner's requests_per_day spent	user_d870c973f967e897	\N	live	active	\N	gw_live_	8YPh	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553845.1292458	2025-11-19 12:04:05.040164+00	2025-11-19 12:04:05.040164+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:05.129246+00	1	{}	f	[]	{}
57	key_d073f38aa2b730f1	project's requests_per_day spent	user_0f02be2e726a47c1	project_7475d08ad4b8cf27	live	active	\N	gw_live_	RPar	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553845.3003342	2025-11-19 12:04:05.210584+00	2025-11-19 12:04:05.210584+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:05.300334+00	1	{}	f	[]	{}
55	key_ff3c0271964a6542	key's requests_per_day spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	a4wj	[]	[]	[]	{"requests_per_day": 1}	[]	{}	{"scopes": [], "limits": {"requests_per_day": 1}}	\N	\N	1763553844.9245014	2025-11-19 12:04:04.871854+00	2025-11-19 12:04:04.871854+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:04.924501+00	1	{}	f	[]	{}
61	key_024fbe521c0e3a8e	project's tokens_per_day spent	user_0f02be2e726a47c1	project_07e453e1435a7120	live	active	\N	gw_live_	4MH8	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553846.6187205	2025-11-19 12:04:06.533849+00	2025-11-19 12:04:06.533849+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:06.61872+00	1	{}	f	[]	{}
59	key_3d93285b5b85fd3b	key's tokens_per_day spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	NBSF	[]	[]	[]	{"tokens_per_day": 1}	[]	{}	{"scopes": [], "limits": {"tokens_per_day": 1}}	\N	\N	1763553846.2356164	2025-11-19 12:04:06.166127+00	2025-11-19 12:04:06.166127+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:06.235616+00	1	{}	f	[]	{}
60	key_ea910c60202f5715	owner's tokens_per_day spent	user_4f6cd5a4ed4a2060	\N	live	active	\N	gw_live_	dWEd	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553846.4343722	2025-11-19 12:04:06.335645+00	2025-11-19 12:04:06.335645+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:06.434372+00	1	{}	f	[]	{}
62	key_f7645da7e607ebb1	end user's tokens_per_day spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	sr3F	[]	[]	[]	{}	[]	{}	{"scopes": [], "end_user_limits": {"tokens_per_day": 1}}	\N	\N	1763553846.7869701	2025-11-19 12:04:06.722445+00	2025-11-19 12:04:06.722445+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:06.78697+00	1	{"tokens_per_day": 1}	f	[]	{}
64	key_249e7778f8c1b170	owner's cost_per_day spent	user_1955f063ed6e23ce	\N	live	active	\N	gw_live_	sPKi	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553847.5162132	2025-11-19 12:04:07.426829+00	2025-11-19 12:04:07.426829+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:07.516213+00	1	{}	f	[]	{}
65	key_4d2445e8745f51ce	project's cost_per_day spent	user_0f02be2e726a47c1	project_79b6f20bd5158984	live	active	\N	gw_live_	oZSP	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553847.6836936	2025-11-19 12:04:07.620183+00	2025-11-19 12:04:07.620183+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:07.683694+00	1	{}	f	[]	{}
66	key_e5e36aa8356ecd82	end user's cost_per_day spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	NW65	[]	[]	[]	{}	[]	{}	{"scopes": [], "end_user_limits": {"cost_per_day": 0.25}}	\N	\N	1763553847.8545752	2025-11-19 12:04:07.780878+00	2025-11-19 12:04:07.780878+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:07.854575+00	1	{"cost_per_day": 0.25}	f	[]	{}
63	key_f160463e7cedfe77	key's cost_per_day spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	xTvO	[]	[]	[]	{"cost_per_day": 0.25}	[]	{}	{"scopes": [], "limits": {"cost_per_day": 0.25}}	\N	\N	1763553847.3330064	2025-11-19 12:04:07.273464+00	2025-11-19 12:04:07.273464+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:07.333006+00	1	{}	f	[]	{}
69	key_30cf433dae0243e9	project's cost_per_month spent	user_0f02be2e726a47c1	project_d66d2c922f7b41d2	live	active	\N	gw_live_	MUit	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553848.8186357	2025-11-19 12:04:08.746566+00	2025-11-19 12:04:08.746566+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:08.818636+00	1	{}	f	[]	{}
68	key_d19f0be3bc14896d	owner's cost_per_month spent	user_5852d25db7588cf4	\N	live	active	\N	gw_live_	QJdY	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553848.6582773	2025-11-19 12:04:08.580585+00	2025-11-19 12:04:08.580585+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:08.658277+00	1	{}	f	[]	{}
67	key_f5a1262615fb4239	key's cost_per_month spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	rMIc	[]	[]	[]	{"cost_per_month": 0.25}	[]	{}	{"scopes": [], "limits": {"cost_per_month": 0.25}}	\N	\N	1763553848.4908109	2025-11-19 12:04:08.413159+00	2025-11-19 12:04:08.413159+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:08.490811+00	1	{}	f	[]	{}
70	key_520ab4d6e10919e7	end user's cost_per_month spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	2gNn	[]	[]	[]	{}	[]	{}	{"scopes": [], "end_user_limits": {"cost_per_month": 0.25}}	\N	\N	1763553849.0082536	2025-11-19 12:04:08.933613+00	2025-11-19 12:04:08.933613+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:09.008254+00	1	{"cost_per_month": 0.25}	f	[]	{}
74	key_11957a1eed507edd	end user's cost_total spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	DTWg	[]	[]	[]	{}	[]	{}	{"scopes": [], "end_user_limits": {"cost_total": 0.25}}	\N	\N	1763553849.8445733	2025-11-19 12:04:09.795233+00	2025-11-19 12:04:09.795233+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:09.844573+00	1	{"cost_total": 0.25}	f	[]	{}
73	key_4db3b0ee2eb6c65e	project's cost_total spent	user_0f02be2e726a47c1	project_6df6721f27c3e42e	live	active	\N	gw_live_	Mj27	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553849.7067158	2025-11-19 12:04:09.634887+00	2025-11-19 12:04:09.634887+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:09.706716+00	1	{}	f	[]	{}
72	key_61362f0bec1f2832	owner's cost_total spent	user_1a60de8f71c95829	\N	live	active	\N	gw_live_	04fh	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553849.5663476	2025-11-19 12:04:09.496938+00	2025-11-19 12:04:09.496938+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:09.566348+00	1	{}	f	[]	{}
71	key_81cfe75805c57d75	key's cost_total spent	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	J8kp	[]	[]	[]	{"cost_total": 0.25}	[]	{}	{"scopes": [], "limits": {"cost_total": 0.25}}	\N	\N	1763553849.4251366	2025-11-19 12:04:09.372202+00	2025-11-19 12:04:09.372202+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:09.425137+00	1	{}	f	[]	{}
77	key_26a425b6379593f0	moved out	user_0f02be2e726a47c1	\N	live	active	\N	gw_live_	lnK9	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553851.2763484	2025-11-19 12:04:11.021648+00	2025-11-19 12:04:11.021648+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:11.276348+00	2	{}	f	[]	{}
84	key_9bf4841a24b06f4f	sibling of ci	user_0f02be2e726a47c1	\N	live	active	\N	gw_live_	CZOY	["chat", "mcp"]	[]	[]	{}	[]	{}	{"scopes": ["chat", "mcp"]}	\N	\N	1763553852.5308259	2025-11-19 12:04:12.530826+00	2025-11-19 12:04:12.530826+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
85	key_265935f8991187f0	stranger of ci	user_bcab42cbf3094eec	\N	live	active	\N	gw_live_	PmgA	["chat", "mcp"]	[]	[]	{}	[]	{}	{"scopes": ["chat", "mcp"]}	\N	\N	1763553852.6065874	2025-11-19 12:04:12.606587+00	2025-11-19 12:04:12.606587+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
76	key_77460436ea2de3ac	a budget of zero	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	vlNi	[]	[]	[]	{"cost_total": 0}	[]	{}	{"scopes": [], "limits": {"cost_total": 0}}	\N	\N	1763553850.6954963	2025-11-19 12:04:10.695496+00	2025-11-19 12:04:10.695496+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
75	key_900434ad6d71efcd	every limit	user_db287ae7fefb3998	project_69b59db2c6019ff1	live	active	\N	gw_live_	xwiM	[]	[]	[]	{"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}	[]	{}	{"scopes": [], "limits": {"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}, "end_user_limits": {"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}}	\N	\N	1763553850.670586	2025-11-19 12:04:10.282462+00	2025-11-19 12:04:10.282462+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:10.670586+00	3	{"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}	f	[]	{}
78	key_44f221d3029822e7	stayed	user_0f02be2e726a47c1	project_a3b774163f2e4850	live	active	\N	gw_live_	i038	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553851.3269122	2025-11-19 12:04:11.326912+00	2025-11-19 12:04:11.326912+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
81	key_8bf6fcd13717fb80	bounded	user_bcab42cbf3094eec	\N	live	active	\N	gw_live_	SDL2	[]	[]	[]	{"cost_per_day": 2.5}	[]	{}	{"scopes": [], "tools": ["search"], "limits": {"cost_per_day": 2.5}, "end_user_limits": {"cost_per_month": 5}}	\N	\N	1763553851.9313605	2025-11-19 12:04:11.93136+00	2025-11-19 12:04:11.93136+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{"cost_per_month": 5}	f	["search"]	{}
80	key_14b079fd351e4505	all its end users	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	gN3v	[]	[]	[]	{}	[]	{}	{"scopes": [], "end_user_limits": {"requests_per_day": 2}}	\N	\N	1763553851.8777802	2025-11-19 12:04:11.624876+00	2025-11-19 12:04:11.624876+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:11.87778+00	5	{"requests_per_day": 2}	f	[]	{}
79	key_806440a56fdbb4e1	tracks end users	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	MOwi	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553851.568939	2025-11-19 12:04:11.425266+00	2025-11-19 12:04:11.425266+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:11.568939+00	3	{}	t	[]	{}
89	key_bbc7e1e8f46a0918	signed in	user_bebdafa250cae730	\N	live	active	\N	gw_live_	nUFZ	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553853.6826706	2025-11-19 12:04:13.682671+00	2025-11-19 12:04:13.682671+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
91	key_bbc937db1365cc56	workload app	user_0f02be2e726a47c1	\N	live	active	\N			[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553854.3655617	2025-11-19 12:04:14.365562+00	2025-11-19 12:04:14.365562+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{"issuer": "builds", "claims": {"sub": "repo:org/app:*", "teams": "ml"}}
92	key_637e4db1a9db1949	workload retired	user_0f02be2e726a47c1	\N	live	revoked	\N			[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553854.4840739	2025-11-19 12:04:14.484074+00	2025-11-19 12:04:14.484074+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{"issuer": "builds", "claims": {"sub": "repo:org/retired:*", "teams": "ml"}}
87	key_42a040826bd26f64	sibling of default	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	Yajr	["chat", "mcp"]	[]	[]	{}	[]	{}	{"scopes": ["chat", "mcp"]}	\N	\N	1763553853.0302582	2025-11-19 12:04:13.030258+00	2025-11-19 12:04:13.030258+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
88	key_7841128b23f4d557	stranger of default	user_bcab42cbf3094eec	\N	live	active	\N	gw_live_	z8SE	["chat", "mcp"]	[]	[]	{}	[]	{}	{"scopes": ["chat", "mcp"]}	\N	\N	1763553853.1023595	2025-11-19 12:04:13.10236+00	2025-11-19 12:04:13.10236+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
90	key_2cdeefee124d74ce	turned away	user_430c137906a833be	\N	live	active	\N	gw_live_	h6Bv	[]	[]	[]	{}	[]	{}	{"scopes": []}	\N	\N	1763553854.0170047	2025-11-19 12:04:14.017005+00	2025-11-19 12:04:14.017005+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
82	key_e3835ee8be765b75	tools	user_97a980426d77dcfd	project_451eba91effef4e2	live	active	\N	gw_live_	m72v	["mcp"]	[]	[]	{}	[]	{}	{"scopes": ["mcp"], "tools": ["read_*", "owner", "project"]}	\N	\N	1763553852.3820086	2025-11-19 12:04:12.32528+00	2025-11-19 12:04:12.32528+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:12.382008+00	1	{}	f	["read_*", "owner", "project"]	{}
83	key_e62bf815bb87b5d8	maker of ci	user_0f02be2e726a47c1	\N	live	active	\N	gw_live_	ccsp	["chat", "mcp"]	[]	[]	{}	[]	{}	{"scopes": ["chat", "mcp"]}	\N	\N	1763553852.7333307	2025-11-19 12:04:12.453383+00	2025-11-19 12:04:12.453383+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:12.733331+00	3	{}	f	[]	{}
86	key_538c570182296ae4	maker of default	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	iWrn	["chat", "mcp"]	[]	[]	{}	[]	{}	{"scopes": ["chat", "mcp"]}	\N	\N	1763553853.2184186	2025-11-19 12:04:12.942632+00	2025-11-19 12:04:12.942632+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:13.218419+00	3	{}	f	[]	{}
93	key_605684099eac1391	spent	user_e6713fa94630aab2	project_a7c1289d68e8e4ce	live	active	\N	gw_live_	18RA	[]	[]	[]	{"requests_per_month": 1}	[]	{}	{"scopes": [], "expires_at": 1764072266.2766352, "limits": {"requests_per_month": 1}}	2025-11-25 12:04:26.276635+00	\N	1763553866.4507298	2025-11-19 12:04:26.276635+00	2025-11-19 12:04:26.276635+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	2025-11-19 12:04:26.45073+00	1	{}	f	[]	{}
94	key_1e9e20cf1b0b140a	replaced	user_a0868a57e592b15a	\N	live	revoked	\N	gw_live_	8gb5	[]	[]	[]	{}	[]	{}	{"scopes": []}	2026-02-17 12:04:27.204999+00	\N	1763553867.2049987	2025-11-19 12:04:27.455874+00	2025-11-19 12:04:27.204999+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
95	key_9d593fe3755247f6	made while a webhook was down	user_a0868a57e592b15a	\N	live	active	\N	gw_live_	wJOV	[]	[]	[]	{}	[]	{}	{"scopes": []}	2026-02-17 12:04:33.334793+00	\N	1763553873.3347929	2025-11-19 12:04:33.334793+00	2025-11-19 12:04:33.334793+00	user_3561f4b267e8cc20	key_b2b18a257ed04df3	\N	0	{}	f	[]	{}
\.


--
-- Data for Name: keyturn_version; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.keyturn_version (version_num) FROM stdin;
0002
\.


--
-- Data for Name: last_refusals; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.last_refusals (key_id, code, at, request_id, address, model) FROM stdin;
key_4115bc2e3ef30426	scope_denied	1763553831.1841192	8b93153d-875a-43ef-ad49-3aa3aae9ce43	127.0.0.1	qwen-7b
key_77460436ea2de3ac	model_not_priced	1763553850.745872	61ceb07c-0692-4b8f-a7f7-ba0bf0e70c78	127.0.0.1	llama3
key_e3835ee8be765b75	tool_denied	1763553852.4265602	71b75c3c-e8d0-47c2-a81b-84ce3c4110bc	127.0.0.1	\N
\.


--
-- Data for Name: login_attempts; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.login_attempts (subject, attempts, since) FROM stdin;
user_f4da0df80c91152a	0	2025-11-19 12:04:03.645384+00
sign-in xR76mUM6gHs8aqYZ6WKO3DYHXN2BZZb6	1	2025-11-19 12:04:13.291262+00
sign-in iyD7AakeyGUUKWOI60ABYppF209AFJNV	1	2025-11-19 12:04:13.811354+00
sign-in y13xJhPDF2TkWZem26wNYBE0hwzecKRH	1	2025-11-19 12:04:14.12552+00
user_c3ae5e3c9824d58b	0	2025-11-19 12:04:17.146221+00
user_bcab42cbf3094eec 127.0.0.1	1	2025-11-19 12:04:17.70207+00
127.0.0.1	1	2025-11-19 12:03:56.279008+00
user_bcab42cbf3094eec	1	2025-11-19 12:03:56.279008+00
\.


--
-- Data for Name: logins; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.logins (id, user_id, expires_at) FROM stdin;
avP00dTpPW0SwVYxWHuKNCS1ZI8MZqEQ	user_f4da0df80c91152a	2025-11-19 20:04:04.245449+00
css6MhCqv1045YVDgmQcnQfIhsfWPS2i	user_bebdafa250cae730	2025-11-19 20:04:13.291262+00
rIGPvkNnckngsSKxRQfeZu1UVuW4BdJa	user_93bab47f52ef874c	2025-11-19 20:04:15.778845+00
kLifdeGQ9COjQOFHamz5FLF4V7NQ2EQL	user_c3ae5e3c9824d58b	2025-11-19 20:04:17.673871+00
\.


--
-- Data for Name: project_members; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.project_members (project_id, user_id) FROM stdin;
project_1e7c1b61f81c8b71	user_bcab42cbf3094eec
project_1e7c1b61f81c8b71	user_07159c1f1473ce08
project_77bd8d22518bccd7	user_bcab42cbf3094eec
project_6489da49f5082598	user_1790646f035f4869
project_7475d08ad4b8cf27	user_0f02be2e726a47c1
project_07e453e1435a7120	user_0f02be2e726a47c1
project_79b6f20bd5158984	user_0f02be2e726a47c1
project_d66d2c922f7b41d2	user_0f02be2e726a47c1
project_6df6721f27c3e42e	user_0f02be2e726a47c1
project_69b59db2c6019ff1	user_db287ae7fefb3998
project_a3b774163f2e4850	user_0f02be2e726a47c1
project_451eba91effef4e2	user_97a980426d77dcfd
project_a7c1289d68e8e4ce	user_e6713fa94630aab2
\.


--
-- Data for Name: projects; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.projects (id, name, description, created_at, models, limits, tools) FROM stdin;
project_77bd8d22518bccd7	search	search	2025-05-23 12:03:23.441169+00	[]	{}	[]
project_1e7c1b61f81c8b71	support	support	2025-05-23 12:03:23.565208+00	[]	{}	[]
project_6489da49f5082598	tools		2025-11-19 12:04:03.309434+00	[]	{}	[]
project_7475d08ad4b8cf27	requests_per_day		2025-11-19 12:04:04.652683+00	[]	{"requests_per_day": 1}	[]
project_07e453e1435a7120	tokens_per_day		2025-11-19 12:04:05.88823+00	[]	{"tokens_per_day": 1}	[]
project_79b6f20bd5158984	cost_per_day		2025-11-19 12:04:07.08097+00	[]	{"cost_per_day": 0.25}	[]
project_d66d2c922f7b41d2	cost_per_month		2025-11-19 12:04:08.112285+00	[]	{"cost_per_month": 0.25}	[]
project_6df6721f27c3e42e	cost_total		2025-11-19 12:04:09.196434+00	[]	{"cost_total": 0.25}	[]
project_69b59db2c6019ff1	lab		2025-11-19 12:04:10.032083+00	["qwen-*", "flat", "smart"]	{"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}	[]
project_a3b774163f2e4850	pilot		2025-11-19 12:04:10.813566+00	[]	{"cost_total": 0.25}	[]
project_451eba91effef4e2	agents		2025-11-19 12:04:12.099329+00	[]	{}	["read_*", "key", "owner"]
project_a7c1289d68e8e4ce	alerts		2025-11-19 12:04:25.990703+00	[]	{"cost_total": 0.01}	[]
\.


--
-- Data for Name: role_permissions; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.role_permissions (role_id, permission) FROM stdin;
role_44dfbac159615c92	admin
role_44dfbac159615c92	upstream/operator
role_44dfbac159615c92	api_key/create_global
role_44dfbac159615c92	upstream/manage
role_44dfbac159615c92	upstream/stored
role_44dfbac159615c92	api_key/create
role_44dfbac159615c92	admin/read
role_e948982fc15a9554	api_key/create_global
role_e948982fc15a9554	api_key/create
role_284aa5220d7e18d9	api_key/create_global
role_284aa5220d7e18d9	api_key/create
role_75360e92b184773d	admin/read
role_f7c7bb08b880a6cb	api_key/create_global
role_f7c7bb08b880a6cb	upstream/operator
role_f7c7bb08b880a6cb	api_key/create
\.


--
-- Data for Name: roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.roles (id, name, description, created_at, builtin) FROM stdin;
role_44dfbac159615c92	admin	Full control	2025-05-23 12:03:19.876755+00	t
role_e948982fc15a9554	default	Held by the default owner	2025-05-23 12:03:19.876755+00	t
role_284aa5220d7e18d9	user	Manages their own keys	2025-05-23 12:03:19.876755+00	t
role_75360e92b184773d	viewer	Reads everything, changes nothing	2025-05-23 12:03:19.876755+00	t
role_f7c7bb08b880a6cb	operators	Läuft die GPUs 🔧	2025-05-23 12:03:21.99956+00	f
\.


--
-- Data for Name: settings; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.settings (name, value) FROM stdin;
usage_rolled_up_until	1748044800.0
policy	{"max_key_lifetime": 7776000.0, "self_service_limit": 9, "max_sign_in_age": 2592000.0}
installation	{"id": "sni7ioPy", "fingerprint": "c76d26408025e154"}
admin_keys_seen	["3006b594d2ca190b38b7fe99244cd8a4a18b34526e3918ed5e52db4e4fd4f811", "f9dd1b47815076312a3ed77df6837a1f8abe2a682e619bafe3103d8e7634daa5"]
\.


--
-- Data for Name: signing_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.signing_keys (kid, algorithm, encrypted_pem, created_at, signs_from, retires_at) FROM stdin;
9167773a8dc5bf69	RS256	gAAAAABpHZX8iIqtbmnH8GTXwOLr8f511zuKZXiFvOk9A8Ifbuy_k460eTvW8XL9wWHLy3chXmvNC_laBZOyeUcgOEr0wKCcWLCL8CSDLP5FQHQWbqP2muzIvAVUbMOy_5H02SadZ2oT4i6KbyoECw8yOZ_afsbjXtMMdBP2GsWkxYZenAkdbhKBgjQVSJMfuCkaLmGxZt3hDq_MCNS7EnwEg1i2FMrKidmZ78Dn5eUqR1srRyUjPV7Em-Obp3VGWXeQcaXeEE5R9T57BePimOBgJOeXwUBhc40mTvR_2RGJ6OJg5rpbes6bIZfGJQ14we8BhtEMAf79BTkok6eXpt3EaLRoDcXO4sdbY7C4qKrcovC9X-Ug4PhajXX27BdhrumPXG8hIkULPL_GhUuQtCRvj-L2hTdsrKey4FeJfo0DBRavwLgf26osgiMoHyRXiA1MCcbsjCiPkcR_69SAs38CDU1Obh6f8BwtjNuAeURJITcWCnwCjlT1_NIf1RxFgnoK22Dojo7C5bILF8OHJJPhJW8ME2eNKUVzz9zP1lNuB-03wmTI4nzPcO3kdLkbntZYL3lVWuGEyPHx-BBr_XvutRA7vEKrT-hNfT7uzR1BqgukJ21gb44unJC_7WXRr0l_pIqRoAmXjoDEjUVBPQymEldw9Xmck-hIf-Obwvi_2YutDaZv5MC-yJZ96AixE9EdiTjg0cofUvcoQV4f9A4MOj3l4oVEfseQRHEESBYNu9qYxOrNv8w3qI9Wa-xXupKThs9AbQqlpmv_soXnUeenncRKz6PILLklU9ai1Zp9AD9cmh9UWDdFpAHibPTO9mMejtKy-n8bwSEy8XMLcBuZqKIKRZV50argC9jk3m0ITshWpi-keTSxUTT8tVMxeNmEFlc2EzMn9KCeY37WPR3WRTDLTjIstYBGooMoKD8MmtqYhRvct07G91I4a87gH3tvxJqCuO_JjFFMQLfW6L835a_EtqdRQSjfqm5ZdO4yB_EE6i6P0EyzOOuJ5CQfyKbUtnGcxLVXViUwdWFcQAVxXnVHJzxIx8L3lWBfoYBGVw6st8JjscRSEiwpfpVdosfjfx1Aq3cVb7S92FevuFDxR1Pj1OjN45HeX37Sz3CHURGdxetVvBixgP--z2djWV4hWRp3g9mDZReqS7-yoGYRaeXzMjqKJu-gtgKs_4qfiEDs49suciA7fwH8okKGTx8p7SxNq9Rj99R4eOUyBh0BXe-w4c618kxreUGsK7w7OcvzyjHb_suPIeQk8i2CObbdYO06koc620FRJuWYrtuloPSAH3vka_QP4y7EfEC4YkHUk3hlOQ8Ge5HsM6WvcRvYH1UC747aY1xd-hUoF_ndxfkLdAYIRapWWOeyAK5bF_Ay01Hyjme8Ai7koF0dDbABFa1Bbts41QpxStSzlWgdJMkldp4HwDTDRUSOgCcLCR9bsGLa5MKAZyVQVVS9KopH6fc48Dj_uTOVJIjGYGojUek_b-7AViqvE7W3ZIpnfb8CribxVzZ8xf9n-O0McCR3_jS32mySaFqWQdKmw-o3G-RJtmdN50eH3kIBImqc0ip_dcI9oAM1uNASikOue-CyOR63jsozZR7VNyOI9-r1Z8Hxp2op5QHTzRCYu7zHqKDhC91eARdGwH3VMwivFdUQJs1dI_haWtl2FX2LkABOsZMao369JMN5zzeI1Ldc-j5G6gBA7FN7QtlhgYPuPvDUe1KchfE0i05R_7cTS1T21v6kN3JJL9U7x1yxm3d7HKFQ24G3TKiJG7pyxTimGlXPc9W5gXCW98B9bnBuNtfeTYks1-aRmNqXRHD_QMX1VMyoJC0jd1lF3JrFsoTIhWDLCJHvqjymifJ3dKq51i0z8Zjs-Mtm1Ue_tr468q2KPOjX8X-GrounQtsfs3HiOKI39C5B7LoEA8yAz8yYqKr7HGobBwxMu4Jtm8EXjjXWTV4U_rHuxZHtQMwq8SfD8o_rlbgrFAon68jmi3jdxI7r_dYG3_r0mtBIeLYjRW5zkHiLPv5W2DshDgMAo9Rvu7qfaeuZrfRui3MkcAmDNAgnxT1yrN5miAVTjOk-0FZG-V9uyHpi9hQnPQc9RtkjNMQikUQaCYptkZV9c64w6xgwykODJK-s_QtHi6yGXvHqIWaYsAq9IluogiB5DZ-IasMkR4WcfJZPFJfBbqH5zLWqHn1NtCncbad1iGxdChuvciPp2dnj4WtmMvx7_Rhewfxrqdsn3wyQ1OfM38ICYlnCIX_qQT8MRF1EsgWEdrN5IFVap9P0xktvp-U9dV30AIO9bZtXfmnnm7RDtdWRWlkhrc6bWmGSrhgScCC7GxOGIL8HwqH3qIU=	2025-05-23 12:03:19.876755+00	2025-05-23 12:03:19.876755+00	\N
40b9684edb01db04	EdDSA	gAAAAABpHZX8AinCccND2lHUAiEwu6UIaNc1a68Iuu-3CJf_bdShUViqEa49sdmpthUvlWjiHRzFwx1R859juUpt1RFTdaGuoPy9-xEVLXzLtYPj_9_VhzmIxXraMdQoYdkkx9qgtPuHeWgJAmT8tkod-1uTAOpMBWp6FqlXWOcWxflMaM5JUwvitLb3PD5D30yDc-V76QWFhDt1NvEEN5z_YNHwmgflKDGvhcJhWsXWmlaHZjPVAOQ=	2025-05-24 12:03:30.795536+00	2025-05-24 12:03:30.795536+00	\N
01f2acf9284faf44	ES256	gAAAAABpHZX81053Q34G2XvOBDdyWowAhjf0Wb4U2czjvqSgfOrVYoNEXCQfTTHwdnvolCtnly-9tAmfnFeh2XQ53Yo7cxeTwVJTFdZd1QpDbIKe5qlMiDviVt92vGNWXB9a2Hv3qtNSs8agSNH71OpAKISqNs02piofCJz4hWE4kMt-lK-Fsn5KUXQgQwj-kVCr_TocwKBr92WsZLBMnPwGMbiAqHNnAHOqAbaDuFu9GUhjBHvXrkrXRP7EWq3xuXiI3yGrBIGaJ06p-eou0dxe17kzPdD5prHorXXZiRSqq0G1kUV4pT2t5bWRxTI1zQsXz4FsS7agOdqV04drbwf4SRGk4jFeIiRFLxtgtk0X1MQifbHoHi3hvUqMbKBx4ZnkKfiZmy6SMRFYwx7gpp4myaEn04PGzA==	2025-11-19 10:03:40.065422+00	2025-11-19 10:03:40.065422+00	2025-11-19 10:20:42.158352+00
137ad34f5065fcca	ES256	gAAAAABpHZX-yPeDd9UObUTsh3kLSHm6zFtJFSY1qhwaOrLZcKPMIi99ARl008UYVMZRbhqVT7xOjow1OoIOs4JeB-oh4DDxu9cocVH2Ra2WFlrrmRT9WaofiUxMg8FgUe4D6C77UOhPI4oW3pUBqH1Pt30BhIRwPsgYu48I6i46MbOnrK597y2zb3Xuba2ylu-Ra1PY68R1yVf-w89E-cYNKnn11k1HdOuH6HgI42g6mpS1pg9_dDCcr-t_n5mg6a-tQQsgFGnxhf1ufd00rsI6YzM-_N9TEonDnYLA5mBkRjulbOFbvlHwl4TJRXOV6EN1rQ34B7XTyA9gyfuip4Rbqk2jKMg44hcNG99NhZlNbto9_2h-4nJnTDaRwNmnAjPP_xzR6Df_2qrKiqtoN-QOtXRVbZxlWQ==	2025-11-19 10:03:42.158352+00	2025-11-19 10:03:42.158352+00	2025-11-19 12:21:16.30906+00
5fa05788a700ee41	ES256	gAAAAABpHbJAC88ZWGibGkDbwuR4jytm5yS1uwcBgm-ofPpDsCKNSHduiC66ByU57nqzW9yTmkmTmg1PM0UHeMTx63Eq4VcgfGg9YNWrLauWBH8lF0nG3DUU-Phfa__2wQgDFdNOpXK2xihQUxizrTN5C1tsRabA2Gb3AZvwf42dZdJ8x8vE4F5JvYPI-w5D7xojmYSdzXBrzYjUBYdBeNGPAhPwY2OBgg3teZ-Z5NwjXAAYhf_y2uLOA_LZI-LpSnyFKhSzn5o5b1aAmYj13dK1G2c14D8T7atslPZXogTwUS-d9uTSQ-6ZBk5FzjlMtLZ-2QEwnRGHlPB7DWCdOSyafO5OzwfV3arBvP7f8ezaZY6s-anwr0dhJolUSq9vxUFASUDMjEewhyYmSFKFa5poifWCvJin6Q==	2025-11-19 12:04:16.30906+00	2025-11-19 12:04:16.30906+00	2025-11-19 12:51:16.833811+00
a61cc8163c2cd078	ES256	gAAAAABpHbJAeTipayzaNEkLGvIMc6KmtAb5GpLUtnwHcHlQvl6MP-xKW3NpbarnP_s2-lgp0x3YP3iFKPhWEjDtEpQ1T0wqr6G_cG2zCcF4qEPcjEMxIEpuNA2Cf29HbEM3l9S1VzuKT6jgLPbOSfbgPAb7EKoXc0lYI0h0rPbgCvlAStjjmLTcP2Zy_kkx4GjsOO_QRr216NvAxZSOXnMqt_YDkt11bKksrVf7enOJfb3Fa8ljshWJp7rs-ZgaiU3gttzKF-TVKqAPWzZXAYiZBETC15CfzM-ALo5fTd8WHsl6ewr7vZyI0vnqPhUQf-EyyiN5l3SqLT5GhdJ0reHHmKp5cepyGc322_2a5ylOPAly-qOrFHFSrmUaRxc7nZP-LU-h6BDKknjp9wUdvauw2VN-alQlkg==	2025-11-19 12:04:16.833811+00	2025-11-19 12:34:16.833811+00	\N
\.


--
-- Data for Name: usage; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.usage (key_id, hour, model, owner_id, project_id, requests, refusals, input_tokens, output_tokens, estimated_requests, cached_tokens, cache_write_tokens, cost, costed_requests) FROM stdin;
key_2735f0a990a68fed	2025-05-23 00:00:00+00		user_a0868a57e592b15a	\N	0	1	0	0	0	0	0	0	0
key_2735f0a990a68fed	2025-05-23 00:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_3b97fe67ca9927bd	2025-05-23 00:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_4d2397fa756755b1	2025-05-23 00:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_2735f0a990a68fed	2025-11-19 10:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_4115bc2e3ef30426	2025-11-19 12:00:00+00		user_a0868a57e592b15a	\N	0	1	0	0	0	0	0	0	0
key_4115bc2e3ef30426	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	2	0	22	7	0	0	0	360000000	2
key_71628babacb53a12	2025-11-19 12:00:00+00	qwen-7b	user_bcab42cbf3094eec	project_77bd8d22518bccd7	1	0	11	7	0	0	0	250000000	1
key_31717e46b82cf351	2025-11-19 12:00:00+00	qwen-7b	user_78d83f85c2013aa9	\N	1	0	11	7	0	0	0	250000000	1
key_4538718b957347a9	2025-11-19 12:00:00+00	qwen-7b	user_bcab42cbf3094eec	project_1e7c1b61f81c8b71	1	0	11	7	0	0	0	250000000	1
key_625b8549ea725d7f	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_d377cd4bf3e5ff91	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	16	0	1	0	0	160000000	1
key_f287a7ee5be95c88	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_996d2e017ca8c7ab	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_f37552d304733c09	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_bbd74c24e34fbf69	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_cf449bb2bcef8e7b	2025-11-19 12:00:00+00	qwen-7b	user_d870c973f967e897	\N	1	0	11	7	0	0	0	250000000	1
key_d073f38aa2b730f1	2025-11-19 12:00:00+00	qwen-7b	user_0f02be2e726a47c1	project_7475d08ad4b8cf27	1	0	11	7	0	0	0	250000000	1
key_ff3c0271964a6542	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_024fbe521c0e3a8e	2025-11-19 12:00:00+00	qwen-7b	user_0f02be2e726a47c1	project_07e453e1435a7120	1	0	11	7	0	0	0	250000000	1
key_3d93285b5b85fd3b	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_ea910c60202f5715	2025-11-19 12:00:00+00	qwen-7b	user_4f6cd5a4ed4a2060	\N	1	0	11	7	0	0	0	250000000	1
key_f7645da7e607ebb1	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_249e7778f8c1b170	2025-11-19 12:00:00+00	qwen-7b	user_1955f063ed6e23ce	\N	1	0	11	7	0	0	0	250000000	1
key_4d2445e8745f51ce	2025-11-19 12:00:00+00	qwen-7b	user_0f02be2e726a47c1	project_79b6f20bd5158984	1	0	11	7	0	0	0	250000000	1
key_e5e36aa8356ecd82	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_f160463e7cedfe77	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_30cf433dae0243e9	2025-11-19 12:00:00+00	qwen-7b	user_0f02be2e726a47c1	project_d66d2c922f7b41d2	1	0	11	7	0	0	0	250000000	1
key_d19f0be3bc14896d	2025-11-19 12:00:00+00	qwen-7b	user_5852d25db7588cf4	\N	1	0	11	7	0	0	0	250000000	1
key_f5a1262615fb4239	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_520ab4d6e10919e7	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_11957a1eed507edd	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_4db3b0ee2eb6c65e	2025-11-19 12:00:00+00	qwen-7b	user_0f02be2e726a47c1	project_6df6721f27c3e42e	1	0	11	7	0	0	0	250000000	1
key_61362f0bec1f2832	2025-11-19 12:00:00+00	qwen-7b	user_1a60de8f71c95829	\N	1	0	11	7	0	0	0	250000000	1
key_81cfe75805c57d75	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_77460436ea2de3ac	2025-11-19 12:00:00+00	llama3	user_a0868a57e592b15a	\N	0	1	0	0	0	0	0	0	0
key_900434ad6d71efcd	2025-11-19 12:00:00+00	flat	user_db287ae7fefb3998	project_69b59db2c6019ff1	1	0	11	7	0	0	0	7	1
key_900434ad6d71efcd	2025-11-19 12:00:00+00	qwen-7b	user_db287ae7fefb3998	project_69b59db2c6019ff1	1	0	11	7	0	3	2	228000000	1
key_900434ad6d71efcd	2025-11-19 12:00:00+00	smart	user_db287ae7fefb3998	project_69b59db2c6019ff1	1	0	11	7	0	0	0	1500000000	1
key_14b079fd351e4505	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	5	0	55	35	0	0	0	1250000000	5
key_26a425b6379593f0	2025-11-19 12:00:00+00	qwen-7b	user_0f02be2e726a47c1	\N	2	0	22	14	0	0	0	500000000	2
key_806440a56fdbb4e1	2025-11-19 12:00:00+00	llama3	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	0	0
key_806440a56fdbb4e1	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	2	0	27	7	1	0	0	410000000	2
key_e3835ee8be765b75	2025-11-19 12:00:00+00		user_97a980426d77dcfd	project_451eba91effef4e2	1	1	0	0	0	0	0	0	1
key_e62bf815bb87b5d8	2025-11-19 12:00:00+00		user_0f02be2e726a47c1	\N	2	0	0	0	0	0	0	0	2
key_e62bf815bb87b5d8	2025-11-19 12:00:00+00	qwen-7b	user_0f02be2e726a47c1	\N	1	0	11	7	0	0	0	250000000	1
key_538c570182296ae4	2025-11-19 12:00:00+00		user_a0868a57e592b15a	\N	2	0	0	0	0	0	0	0	2
key_538c570182296ae4	2025-11-19 12:00:00+00	qwen-7b	user_a0868a57e592b15a	\N	1	0	11	7	0	0	0	250000000	1
key_605684099eac1391	2025-11-19 12:00:00+00	qwen-7b	user_e6713fa94630aab2	project_a7c1289d68e8e4ce	1	0	11	7	0	0	0	250000000	1
\.


--
-- Data for Name: usage_parts; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.usage_parts (key_id, hour, model, project_id, upstream, end_user, tool, requests, refusals, input_tokens, output_tokens, estimated_requests, cached_tokens, cache_write_tokens, cost, costed_requests) FROM stdin;
key_2735f0a990a68fed	2025-05-23 00:00:00+00						0	1	0	0	0	0	0	0	0
key_3b97fe67ca9927bd	2025-05-23 00:00:00+00	qwen-7b		default	early		1	0	11	7	0	0	0	250000000	1
key_4d2397fa756755b1	2025-05-23 00:00:00+00	qwen-7b		default	early		1	0	11	7	0	0	0	250000000	1
key_4115bc2e3ef30426	2025-11-19 12:00:00+00						0	1	0	0	0	0	0	0	0
key_71628babacb53a12	2025-11-19 12:00:00+00	qwen-7b	project_77bd8d22518bccd7	default			1	0	11	7	0	0	0	250000000	1
key_4538718b957347a9	2025-11-19 12:00:00+00	qwen-7b	project_1e7c1b61f81c8b71	default			1	0	11	7	0	0	0	250000000	1
key_bbd74c24e34fbf69	2025-11-19 12:00:00+00	qwen-7b		default	first		1	0	11	7	0	0	0	250000000	1
key_d073f38aa2b730f1	2025-11-19 12:00:00+00	qwen-7b	project_7475d08ad4b8cf27	default			1	0	11	7	0	0	0	250000000	1
key_024fbe521c0e3a8e	2025-11-19 12:00:00+00	qwen-7b	project_07e453e1435a7120	default			1	0	11	7	0	0	0	250000000	1
key_f7645da7e607ebb1	2025-11-19 12:00:00+00	qwen-7b		default	first		1	0	11	7	0	0	0	250000000	1
key_4d2445e8745f51ce	2025-11-19 12:00:00+00	qwen-7b	project_79b6f20bd5158984	default			1	0	11	7	0	0	0	250000000	1
key_e5e36aa8356ecd82	2025-11-19 12:00:00+00	qwen-7b		default	first		1	0	11	7	0	0	0	250000000	1
key_30cf433dae0243e9	2025-11-19 12:00:00+00	qwen-7b	project_d66d2c922f7b41d2	default			1	0	11	7	0	0	0	250000000	1
key_520ab4d6e10919e7	2025-11-19 12:00:00+00	qwen-7b		default	first		1	0	11	7	0	0	0	250000000	1
key_11957a1eed507edd	2025-11-19 12:00:00+00	qwen-7b		default	first		1	0	11	7	0	0	0	250000000	1
key_4db3b0ee2eb6c65e	2025-11-19 12:00:00+00	qwen-7b	project_6df6721f27c3e42e	default			1	0	11	7	0	0	0	250000000	1
key_77460436ea2de3ac	2025-11-19 12:00:00+00	llama3					0	1	0	0	0	0	0	0	0
key_900434ad6d71efcd	2025-11-19 12:00:00+00	flat	project_69b59db2c6019ff1	default	first		1	0	11	7	0	0	0	7	1
key_900434ad6d71efcd	2025-11-19 12:00:00+00	qwen-7b	project_69b59db2c6019ff1	default	 		1	0	11	7	0	3	2	228000000	1
key_900434ad6d71efcd	2025-11-19 12:00:00+00	smart	project_69b59db2c6019ff1	paid	first		1	0	11	7	0	0	0	1500000000	1
key_14b079fd351e4505	2025-11-19 12:00:00+00	qwen-7b		default	 		2	0	22	14	0	0	0	500000000	2
key_14b079fd351e4505	2025-11-19 12:00:00+00	qwen-7b		default	first		1	0	11	7	0	0	0	250000000	1
key_14b079fd351e4505	2025-11-19 12:00:00+00	qwen-7b		default	second		1	0	11	7	0	0	0	250000000	1
key_14b079fd351e4505	2025-11-19 12:00:00+00	qwen-7b		default	third		1	0	11	7	0	0	0	250000000	1
key_26a425b6379593f0	2025-11-19 12:00:00+00	qwen-7b	project_a3b774163f2e4850	default			1	0	11	7	0	0	0	250000000	1
key_806440a56fdbb4e1	2025-11-19 12:00:00+00	llama3		default	unpriced		1	0	11	7	0	0	0	0	0
key_806440a56fdbb4e1	2025-11-19 12:00:00+00	qwen-7b		default	Büro 検索		1	0	11	7	0	0	0	250000000	1
key_806440a56fdbb4e1	2025-11-19 12:00:00+00	qwen-7b		default	xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx…07470b918212d42a2dee349a		1	0	16	0	1	0	0	160000000	1
key_e3835ee8be765b75	2025-11-19 12:00:00+00		project_451eba91effef4e2			delete	0	1	0	0	0	0	0	0	0
key_e3835ee8be765b75	2025-11-19 12:00:00+00		project_451eba91effef4e2	default		read_file	1	0	0	0	0	0	0	0	1
key_e62bf815bb87b5d8	2025-11-19 12:00:00+00			replicas			2	0	0	0	0	0	0	0	2
key_e62bf815bb87b5d8	2025-11-19 12:00:00+00	qwen-7b		replicas			1	0	11	7	0	0	0	250000000	1
key_538c570182296ae4	2025-11-19 12:00:00+00			replicas			2	0	0	0	0	0	0	0	2
key_538c570182296ae4	2025-11-19 12:00:00+00	qwen-7b		replicas			1	0	11	7	0	0	0	250000000	1
key_605684099eac1391	2025-11-19 12:00:00+00	qwen-7b	project_a7c1289d68e8e4ce	default			1	0	11	7	0	0	0	250000000	1
\.


--
-- Data for Name: usage_refusals; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.usage_refusals (key_id, hour, code, refusals) FROM stdin;
key_2735f0a990a68fed	2025-05-23 00:00:00+00	scope_denied	1
key_4115bc2e3ef30426	2025-11-19 12:00:00+00	scope_denied	1
key_77460436ea2de3ac	2025-11-19 12:00:00+00	model_not_priced	1
key_e3835ee8be765b75	2025-11-19 12:00:00+00	tool_denied	1
\.


--
-- Data for Name: usage_writers; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.usage_writers (id, last_batch, written_at) FROM stdin;
writer_de77c9b2db09a0e3	1	2025-11-19 10:03:42.795737+00
writer_b681f4907d8704a2	13	2025-11-19 12:04:15.162539+00
writer_89cc861e8e0d6f4f	1	2025-11-19 12:04:27.592788+00
\.


--
-- Data for Name: user_roles; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.user_roles (user_id, role_id) FROM stdin;
user_3561f4b267e8cc20	role_44dfbac159615c92
user_a0868a57e592b15a	role_e948982fc15a9554
user_bcab42cbf3094eec	role_284aa5220d7e18d9
user_c3ae5e3c9824d58b	role_75360e92b184773d
user_6234bf017605bb75	role_284aa5220d7e18d9
user_78d83f85c2013aa9	role_284aa5220d7e18d9
user_a7f7f460f4dc790c	role_284aa5220d7e18d9
user_f4da0df80c91152a	role_284aa5220d7e18d9
user_1790646f035f4869	role_284aa5220d7e18d9
user_d870c973f967e897	role_284aa5220d7e18d9
user_4f6cd5a4ed4a2060	role_284aa5220d7e18d9
user_1955f063ed6e23ce	role_284aa5220d7e18d9
user_5852d25db7588cf4	role_284aa5220d7e18d9
user_1a60de8f71c95829	role_284aa5220d7e18d9
user_db287ae7fefb3998	role_284aa5220d7e18d9
user_97a980426d77dcfd	role_284aa5220d7e18d9
user_bebdafa250cae730	role_75360e92b184773d
user_bebdafa250cae730	role_f7c7bb08b880a6cb
user_430c137906a833be	role_284aa5220d7e18d9
user_bdb24a6733959495	role_284aa5220d7e18d9
user_93bab47f52ef874c	role_284aa5220d7e18d9
user_ef9454c7f05372e1	role_284aa5220d7e18d9
user_e6713fa94630aab2	role_284aa5220d7e18d9
\.


--
-- Data for Name: users; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.users (id, username, email, kind, password_hash, disabled, scopes, models, ip_allowlist, limits, created_at, tools, was_turned_away, made_by_provider, granted_roles, oidc_issuer, oidc_subject, signed_in_at) FROM stdin;
user_3561f4b267e8cc20	admin	\N	person	$argon2id$v=19$m=65536,t=3,p=4$kLJWiuudYRtZyIdoq7thbg$CDf4+0x/N2WclATBnuAFV6EI9G+4VQtNQxhuiOaoS/s	f	[]	[]	[]	{}	2025-05-23 12:03:19.876755+00	[]	f	f	[]	\N	\N	\N
user_a0868a57e592b15a	default	\N	service	\N	f	[]	[]	[]	{}	2025-05-23 12:03:19.876755+00	[]	f	f	[]	\N	\N	\N
user_bcab42cbf3094eec	developer	developer@example.com	person	$argon2id$v=19$m=65536,t=3,p=4$6Zc7Qhp5E+RWdyXe7Yz6iA$dwipZPrY2xkI7+a7f8CaFlsvXWnc8B4TI2GNCx4ou84	f	[]	[]	[]	{}	2025-05-23 12:03:22.624074+00	[]	f	f	[]	\N	\N	\N
user_c3ae5e3c9824d58b	auditor	\N	person	$argon2id$v=19$m=65536,t=3,p=4$UQ2xpklL8FQiVrjClAW4+g$ZhWIvgUCIQrIM5bXnqitLX7pBjTz3TXdYNSyol0nFKk	f	[]	[]	[]	{}	2025-05-23 12:03:23.20305+00	[]	f	f	[]	\N	\N	\N
user_0f02be2e726a47c1	ci	\N	service	\N	f	[]	[]	[]	{}	2025-05-23 12:03:23.259358+00	[]	f	f	[]	\N	\N	\N
user_07159c1f1473ce08	contractor	\N	person	\N	f	[]	[]	[]	{}	2025-05-23 12:03:23.288601+00	[]	f	f	[]	\N	\N	\N
user_6234bf017605bb75	on-leave	on-leave@example.com	person	\N	f	[]	[]	[]	{}	2025-05-23 12:03:24.674522+00	[]	f	t	["role_284aa5220d7e18d9"]	http://127.0.0.1:41243/issuer	subject of on-leave	2025-05-23 12:03:24.674522+00
user_78d83f85c2013aa9	batch	\N	service	\N	f	["chat"]	["qwen-7b"]	["127.0.0.0/8"]	{"requests_per_month": 2}	2025-11-19 12:03:53.369287+00	[]	f	f	[]	\N	\N	\N
user_a7f7f460f4dc790c	retired-job	\N	service	\N	t	[]	[]	[]	{}	2025-11-19 12:03:55.750772+00	[]	f	f	[]	\N	\N	\N
user_f4da0df80c91152a	scripts	\N	person	$argon2id$v=19$m=65536,t=3,p=4$ZKu7mqu+/ARkUtPxf2jDvA$nl9hrLYXM4cuALh6mN6LN3I19BScZBiamlyDjHD1bWE	f	[]	[]	[]	{}	2025-11-19 12:04:02.892147+00	[]	f	f	[]	\N	\N	\N
user_1790646f035f4869	mcp@example.com	mcp@example.com	person	\N	f	[]	[]	[]	{}	2025-11-19 12:04:03.165856+00	[]	f	f	[]	\N	\N	\N
user_d870c973f967e897	requests_per_day	\N	service	\N	f	[]	[]	[]	{"requests_per_day": 1}	2025-11-19 12:04:04.560976+00	[]	f	f	[]	\N	\N	\N
user_4f6cd5a4ed4a2060	tokens_per_day	\N	service	\N	f	[]	[]	[]	{"tokens_per_day": 1}	2025-11-19 12:04:05.750238+00	[]	f	f	[]	\N	\N	\N
user_1955f063ed6e23ce	cost_per_day	\N	service	\N	f	[]	[]	[]	{"cost_per_day": 0.25}	2025-11-19 12:04:06.923643+00	[]	f	f	[]	\N	\N	\N
user_5852d25db7588cf4	cost_per_month	\N	service	\N	f	[]	[]	[]	{"cost_per_month": 0.25}	2025-11-19 12:04:07.978583+00	[]	f	f	[]	\N	\N	\N
user_1a60de8f71c95829	cost_total	\N	service	\N	f	[]	[]	[]	{"cost_total": 0.25}	2025-11-19 12:04:09.122692+00	[]	f	f	[]	\N	\N	\N
user_db287ae7fefb3998	training	\N	service	\N	f	[]	[]	[]	{"requests_per_minute": 100, "requests_per_month": 10000, "tokens_per_minute": 200000, "tokens_per_month": 10000000000000, "concurrent": 5, "requests_per_day": 1000, "tokens_per_day": 2000000, "cost_per_day": 99.999999999, "cost_per_month": 1000.5, "cost_total": 5000000}	2025-11-19 12:04:09.950737+00	[]	f	f	[]	\N	\N	\N
user_97a980426d77dcfd	agent	\N	service	\N	f	[]	[]	[]	{}	2025-11-19 12:04:12.005246+00	["read_*", "key", "project"]	f	f	[]	\N	\N	\N
user_bebdafa250cae730	engineer	engineer@example.com	person	\N	f	[]	[]	[]	{}	2025-11-19 12:04:13.291262+00	[]	f	t	["role_f7c7bb08b880a6cb"]	http://127.0.0.1:41243/issuer	subject of engineer	2025-11-19 12:04:13.291262+00
user_430c137906a833be	leaver	leaver@example.com	person	\N	f	[]	[]	[]	{}	2025-11-19 12:04:13.811354+00	[]	t	t	["role_284aa5220d7e18d9"]	http://127.0.0.1:41243/issuer	subject of leaver	2025-11-19 12:04:13.811354+00
user_bdb24a6733959495	linked	\N	person	\N	f	[]	[]	[]	{}	2025-11-19 12:04:14.305976+00	[]	f	f	[]	http://127.0.0.1:41243/issuer	subject of linked	2025-11-19 12:04:14.305976+00
user_ef9454c7f05372e1	newcomer	\N	person	\N	f	[]	[]	[]	{}	2025-11-19 12:04:14.754785+00	[]	f	f	[]	\N	\N	\N
user_93bab47f52ef874c	intern	\N	person	$argon2id$v=19$m=65536,t=3,p=4$+i0UoQtHZR3byQ2MLdQuKw$UfHntSwhK1MgF+yGvBJqr/zxQ9bw1aAVh2EbViBiynQ	f	[]	[]	[]	{}	2025-11-19 12:04:14.65462+00	[]	f	f	[]	\N	\N	\N
user_e6713fa94630aab2	alerts	\N	service	\N	f	[]	[]	[]	{"tokens_per_month": 1}	2025-11-19 12:04:25.810934+00	[]	f	f	[]	\N	\N	\N
\.


--
-- Name: audit_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.audit_id_seq', 187, true);


--
-- Name: deliveries_number_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.deliveries_number_seq', 100, true);


--
-- Name: handles_number_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.handles_number_seq', 6, true);


--
-- Name: keys_number_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.keys_number_seq', 95, true);


--
-- Name: keyturn_version keyturn_version_pkc; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.keyturn_version
    ADD CONSTRAINT keyturn_version_pkc PRIMARY KEY (version_num);


--
-- Name: announcements pk_announcements; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.announcements
    ADD CONSTRAINT pk_announcements PRIMARY KEY (subject);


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
-- Name: deliveries pk_deliveries; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT pk_deliveries PRIMARY KEY (number);


--
-- Name: end_users pk_end_users; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.end_users
    ADD CONSTRAINT pk_end_users PRIMARY KEY (key_id, month, name);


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
-- Name: handles pk_handles; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.handles
    ADD CONSTRAINT pk_handles PRIMARY KEY (number);


--
-- Name: invitations pk_invitations; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT pk_invitations PRIMARY KEY (user_id);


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
-- Name: last_refusals pk_last_refusals; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.last_refusals
    ADD CONSTRAINT pk_last_refusals PRIMARY KEY (key_id, code);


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
-- Name: usage_parts pk_usage_parts; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.usage_parts
    ADD CONSTRAINT pk_usage_parts PRIMARY KEY (key_id, hour, model, project_id, upstream, end_user, tool);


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
-- Name: handles uq_handles_id; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.handles
    ADD CONSTRAINT uq_handles_id UNIQUE (id);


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
-- Name: ix_deliveries_created_at; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_deliveries_created_at ON public.deliveries USING btree (created_at);


--
-- Name: ix_deliveries_webhook_due_at; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_deliveries_webhook_due_at ON public.deliveries USING btree (webhook, due_at);


--
-- Name: ix_group_members_user_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_group_members_user_id ON public.group_members USING btree (user_id);


--
-- Name: ix_group_roles_role_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_group_roles_role_id ON public.group_roles USING btree (role_id);


--
-- Name: ix_handles_holder_id_number; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_handles_holder_id_number ON public.handles USING btree (holder_id, number);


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
-- Name: ix_usage_parts_hour; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_usage_parts_hour ON public.usage_parts USING btree (hour);


--
-- Name: ix_usage_parts_key_id_end_user_hour; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_usage_parts_key_id_end_user_hour ON public.usage_parts USING btree (key_id, end_user, hour);


--
-- Name: ix_usage_parts_project_id_hour; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_usage_parts_project_id_hour ON public.usage_parts USING btree (project_id, hour);


--
-- Name: ix_usage_project_id_hour; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_usage_project_id_hour ON public.usage USING btree (project_id, hour) WHERE (project_id IS NOT NULL);


--
-- Name: ix_usage_refusals_hour; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_usage_refusals_hour ON public.usage_refusals USING btree (hour);


--
-- Name: ix_user_roles_role_id; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_user_roles_role_id ON public.user_roles USING btree (role_id);


--
-- Name: ix_users_oidc; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX ix_users_oidc ON public.users USING btree (oidc_issuer, oidc_subject);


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
-- Name: invitations fk_invitations_user_id; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT fk_invitations_user_id FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;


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

\unrestrict 7hDlSVlaayePvNOVTc2hEV7F3BYNe9YD8isP28dTmjfzcHcQV8ESjpmSAcF2xVt

